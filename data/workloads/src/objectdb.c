// objectdb: an in-memory database of customers, products and orders, with a hash index and a B+ tree.
//
// Phases: a long initialisation, about two fifths of the run, that loads the customers and their past orders; then
// business days, each of mixed transactions, a batch of deliveries and a report; then an audit.
// Check: the audit finds the tree sorted and holding exactly the customers' open orders, and money and stock conserved.
#include "runtime.h"

enum { NAME_BYTES = 16, MOST_LINES = 4, FANOUT = 16, OPENING_STOCK = 1000000, PAST_ORDERS_PER_CUSTOMER = 3 };

static const struct {
  int customers, products, days, transactions_per_day;
} SIZES[] = {[TINY] = {1100, 200, 4, 1100}, [SMALL] = {36000, 4000, 16, 9500}, [REF] = {360000, 20000, 32, 50000}};

// Objects

typedef struct Order Order;

typedef struct {
  int price, stock, delivered;
} Product;

typedef struct Customer {
  char name[NAME_BYTES];
  struct Customer *next_in_bucket;
  Order *open_orders;
  long debt;
} Customer;

struct Order {
  uint64_t key; // The warehouse shelf that holds it, above a serial number.
  Customer *customer;
  Order *next; // Of the same customer, or in the free list.
  int line_count;
  struct {
    Product *product;
    int quantity;
  } lines[MOST_LINES];
};

static Product *products;
static int product_count, customer_count;
static Order *free_orders;
static long open_order_count, billed, paid;

static long value_of(const Order *order) {
  long value = 0;
  for (int i = 0; i < order->line_count; i++) value += order->lines[i].quantity * order->lines[i].product->price;
  return value;
}

// The index of customers by name

static Customer **buckets; // One to a customer.

static void spell_name(int number, char *name) {
  static const char SYLLABLES[][3] = {"an", "be", "co", "da", "el", "fi", "go", "hu",
                                      "is", "jo", "ka", "li", "mo", "nu", "or", "pe"};
  do {
    *name++ = SYLLABLES[number % LENGTH(SYLLABLES)][0];
    *name++ = SYLLABLES[number % LENGTH(SYLLABLES)][1];
  } while (number /= LENGTH(SYLLABLES));
  *name = '\0';
}

static Customer **bucket_for(const char *name) {
  uint32_t hash = 0;
  while (*name) hash = hash * 131 + *name++;
  return &buckets[hash % customer_count];
}

PHASE static Customer *find_customer(int number) {
  char name[NAME_BYTES];
  spell_name(number, name);
  for (Customer *customer = *bucket_for(name); customer; customer = customer->next_in_bucket)
    if (strcmp(customer->name, name) == 0) return customer;
  fail("a customer is missing from the index");
}

// The index of orders by key. As in many databases, pages split but never merge.

typedef struct Page {
  int count;
  bool is_leaf;
  struct Page *next_leaf;
  uint64_t keys[FANOUT]; // In an inner page, the least key that each child may hold.
  void *entries[FANOUT]; // Orders in a leaf, and pages above.
} Page;

static Page *root;

// Returns how many of the page's keys are at most this one.
static int rank_in(const Page *page, uint64_t key) {
  int low = 0, high = page->count;
  while (low < high) {
    int middle = (low + high) / 2;
    if (page->keys[middle] <= key) low = middle + 1;
    else high = middle;
  }
  return low;
}

static Page *leaf_for(uint64_t key) {
  Page *page = root;
  while (!page->is_leaf) page = page->entries[rank_in(page, key) - 1];
  return page;
}

static void insert_entry(Page *page, int slot, uint64_t key, void *entry) {
  for (int i = page->count++; i > slot; i--) {
    page->keys[i] = page->keys[i - 1];
    page->entries[i] = page->entries[i - 1];
  }
  page->keys[slot] = key;
  page->entries[slot] = entry;
}

static void split_child(Page *parent, int slot) {
  Page *left = parent->entries[slot], *right = NEW(Page, 1);
  left->count = right->count = FANOUT / 2;
  right->is_leaf = left->is_leaf;
  right->next_leaf = left->next_leaf;
  left->next_leaf = right;
  memcpy(right->keys, left->keys + FANOUT / 2, sizeof left->keys / 2);
  memcpy(right->entries, left->entries + FANOUT / 2, sizeof left->entries / 2);
  insert_entry(parent, slot + 1, right->keys[0], right);
}

// Splits full pages on the way down, so that a split never has to climb back.
PHASE static void index_order(Order *order) {
  if (root->count == FANOUT) {
    Page *old_root = root;
    root = NEW(Page, 1);
    insert_entry(root, 0, 0, old_root);
  }
  Page *page = root;
  while (!page->is_leaf) {
    int slot = rank_in(page, order->key) - 1;
    if (((Page *)page->entries[slot])->count == FANOUT) {
      split_child(page, slot);
      slot += order->key >= page->keys[slot + 1];
    }
    page = page->entries[slot];
  }
  insert_entry(page, rank_in(page, order->key), order->key, order);
}

PHASE static void unindex_order(const Order *order) {
  Page *leaf = leaf_for(order->key);
  int slot = rank_in(leaf, order->key) - 1;
  check(slot >= 0 && leaf->entries[slot] == order, "an order is missing from the index");
  for (leaf->count--; slot < leaf->count; slot++) {
    leaf->keys[slot] = leaf->keys[slot + 1];
    leaf->entries[slot] = leaf->entries[slot + 1];
  }
}

typedef struct {
  const Page *leaf;
  int slot;
} Cursor;

static Cursor seek_after(uint64_t key) {
  const Page *leaf = leaf_for(key);
  return (Cursor){leaf, rank_in(leaf, key)};
}

// Returns NULL after the last order.
static Order *next_order(Cursor *cursor) {
  while (cursor->leaf && cursor->slot == cursor->leaf->count) *cursor = (Cursor){cursor->leaf->next_leaf, 0};
  return cursor->leaf ? cursor->leaf->entries[cursor->slot++] : NULL;
}

// Transactions

static uint64_t random_shelf(void) { return (uint64_t)random_bits() << 32; }

PHASE static void place_order(Customer *customer) {
  static uint32_t serial;
  Order *order = free_orders ? free_orders : NEW(Order, 1);
  free_orders = order->next;
  order->key = random_shelf() | ++serial;
  order->customer = customer;
  order->next = customer->open_orders;
  customer->open_orders = order;
  order->line_count = random_between(1, MOST_LINES);
  for (int i = 0; i < order->line_count; i++) {
    order->lines[i].product = &products[random_skewed(product_count)];
    order->lines[i].quantity = random_between(1, 9);
    order->lines[i].product->stock -= order->lines[i].quantity;
  }
  index_order(order);
  open_order_count++;
}

static void close_order(Order *order) {
  unindex_order(order);
  Order **link = &order->customer->open_orders;
  while (*link != order) link = &(*link)->next;
  *link = order->next;
  order->next = free_orders;
  free_orders = order;
  open_order_count--;
}

PHASE static void cancel_newest_order(Customer *customer) {
  Order *order = customer->open_orders;
  if (!order) return;
  for (int i = 0; i < order->line_count; i++) order->lines[i].product->stock += order->lines[i].quantity;
  close_order(order);
}

PHASE static void take_payment(Customer *customer) {
  long amount = random_percent(60) ? customer->debt : customer->debt / 2;
  customer->debt -= amount;
  paid += amount;
}

PHASE static void quote_balance(const Customer *customer) {
  long balance = customer->debt;
  for (const Order *order = customer->open_orders; order; order = order->next) balance += value_of(order);
  checksum_add(balance);
}

PHASE static void serve_customers(int transactions) {
  for (int i = 0; i < transactions; i++) {
    Customer *customer = find_customer(random_skewed(customer_count));
    int choice = random_below(100);
    if (choice < 40) place_order(customer);
    else if (choice < 50) cancel_newest_order(customer);
    else if (choice < 80) take_payment(customer);
    else quote_balance(customer);
  }
}

// The van works along the shelves from where it stopped the day before.
PHASE static void deliver_orders(int count) {
  static uint64_t last_key;
  for (int delivery = 0; delivery < count; delivery++) {
    Cursor cursor = seek_after(last_key);
    Order *order = next_order(&cursor);
    last_key = order ? order->key : 0;
    if (!order) continue;
    for (int i = 0; i < order->line_count; i++) order->lines[i].product->delivered += order->lines[i].quantity;
    long value = value_of(order);
    order->customer->debt += value;
    billed += value;
    close_order(order);
  }
}

// Totals the orders on a run of shelves that belong to customers in debt.
PHASE static void report_risk(int count) {
  Cursor cursor = seek_after(random_shelf() / 2);
  long at_risk = 0;
  for (const Order *order; count > 0 && (order = next_order(&cursor)); count--)
    if (order->customer->debt > 0) at_risk += value_of(order);
  checksum_add(at_risk);
}

PHASE static void load_database(void) {
  products = NEW(Product, product_count);
  for (int i = 0; i < product_count; i++) products[i] = (Product){random_between(1, 500), OPENING_STOCK, 0};
  buckets = NEW(Customer *, customer_count);
  for (int number = 0; number < customer_count; number++) {
    Customer *customer = NEW(Customer, 1);
    spell_name(number, customer->name);
    Customer **bucket = bucket_for(customer->name);
    customer->next_in_bucket = *bucket;
    *bucket = customer;
  }
  root = NEW(Page, 1);
  root->is_leaf = true;
  for (int i = 0; i < customer_count * PAST_ORDERS_PER_CUSTOMER; i++)
    place_order(find_customer(random_below(customer_count)));
}

PHASE static void audit(void) {
  long listed = 0, indexed = 0, debts = 0;
  uint64_t unmatched_keys = 0, previous_key = 0;
  for (int bucket = 0; bucket < customer_count; bucket++)
    for (const Customer *customer = buckets[bucket]; customer; customer = customer->next_in_bucket) {
      debts += customer->debt;
      for (const Order *order = customer->open_orders; order; order = order->next, listed++)
        unmatched_keys += order->key;
    }
  Cursor cursor = seek_after(0);
  for (const Order *order; (order = next_order(&cursor)); indexed++) {
    check(order->key > previous_key, "the index is out of order");
    unmatched_keys -= previous_key = order->key;
    for (int i = 0; i < order->line_count; i++) order->lines[i].product->stock += order->lines[i].quantity;
  }
  check(listed == open_order_count && indexed == listed && !unmatched_keys, "the index and the customers disagree");
  check(debts == billed - paid, "money is not conserved");
  for (int i = 0; i < product_count; i++)
    check(products[i].stock + products[i].delivered == OPENING_STOCK, "stock is not conserved");
}

int main(int argc, char **argv) {
  Scale scale = read_arguments("objectdb", argc - 1, argv + 1);
  customer_count = SIZES[scale].customers;
  product_count = SIZES[scale].products;
  load_database();
  int transactions = SIZES[scale].transactions_per_day;
  for (int day = 0; day < SIZES[scale].days; day++) {
    serve_customers(transactions);
    deliver_orders(transactions * 3 / 10);
    report_risk(2 * transactions);
  }
  audit();
  print("%d customers, %ld open orders: %ld billed, %ld paid\n", customer_count, open_order_count, billed, paid);
  return 0;
}
