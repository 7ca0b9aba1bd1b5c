// sqlite [DATABASE]: runs the SQL on standard input and prints the rows.
#include <stdio.h>
#include "sqlite3.h"

static int print_row(void *unused, int count, char **values, char **names) {
  for (int i = 0; i < count; i++) printf("%s%c", values[i] ? values[i] : "", i + 1 < count ? '|' : '\n');
  return 0;
}

int main(int argc, char **argv) {
  char *sql = NULL;
  size_t capacity = 0;
  if (getdelim(&sql, &capacity, '\0', stdin) < 0) sql = "";

  sqlite3 *database;
  if (sqlite3_open(argc > 1 ? argv[1] : ":memory:", &database) || sqlite3_exec(database, sql, print_row, NULL, NULL)) {
    fprintf(stderr, "sqlite: %s\n", sqlite3_errmsg(database));
    return 1;
  }
  return sqlite3_close(database);
}
