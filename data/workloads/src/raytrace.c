// raytrace: renders heaps of spheres on a floor, with shadows and reflections, through a bounding volume hierarchy.
//
// Phases: build the hierarchy, then one iteration for each row of the image. The cost follows the picture and has no
// period: cheap sky, then the heaps with their reflections, then the floor and its shadows.
// Check: a sample of all rays is traced again against every sphere, and must hit the same one.
#include "runtime.h"

enum { HEAPS = 7, LEAF_SPHERES = 2, MOST_BOUNCES = 4, DEEPEST_TREE = 128 };

#define FAR_AWAY 1e30
#define CLEARANCE 1e-6 // Keeps a ray from hitting the surface that it leaves.

static const struct {
  int spheres, width;
} SIZES[] = {[TINY] = {70, 84}, [SMALL] = {1400, 376}, [REF] = {14000, 1040}};

typedef struct {
  double x, y, z;
} Vector;

static inline Vector plus(Vector a, Vector b) { return (Vector){a.x + b.x, a.y + b.y, a.z + b.z}; }
static inline Vector minus(Vector a, Vector b) { return (Vector){a.x - b.x, a.y - b.y, a.z - b.z}; }
static inline Vector scaled(Vector a, double factor) { return (Vector){a.x * factor, a.y * factor, a.z * factor}; }
static inline double dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static inline Vector normalised(Vector a) { return scaled(a, 1 / square_root(dot(a, a))); }

typedef struct {
  Vector origin, direction;
} Ray;
typedef struct {
  Vector centre;
  double radius, brightness, shine;
} Sphere;
typedef struct {
  const Sphere *sphere;
  double distance;
} Hit;

typedef struct Box {
  Vector low, high;
  struct Box *children; // Two of them, or none in a leaf.
  Sphere *spheres;
  int sphere_count;
} Box;

static Sphere *spheres;
static int sphere_count;
static Box root;
static long rays;

static Vector random_in_ball(double radius) {
  for (;;) {
    Vector point;
    point.x = random_real(-1, 1);
    point.y = random_real(-1, 1);
    point.z = random_real(-1, 1);
    if (dot(point, point) <= 1) return scaled(point, radius);
  }
}

PHASE static void build_scene(void) {
  Vector heaps[HEAPS];
  for (int heap = 0; heap < HEAPS; heap++)
    heaps[heap] = plus((Vector){2.2 * (heap - HEAPS / 2), 2.2, 11 + 3 * (heap % 2)}, random_in_ball(0.8));
  spheres = NEW(Sphere, sphere_count);
  for (int i = 0; i < sphere_count; i++) {
    spheres[i].centre = plus(heaps[i % HEAPS], random_in_ball(1.8));
    spheres[i].radius = random_real(3, 7) / square_root(sphere_count);
    spheres[i].brightness = random_real(0.3, 1);
    spheres[i].shine = random_percent(50) ? 0.6 : 0;
  }
}

// Bounds the box's spheres, then splits them at the middle of its longest side.
PHASE static void build_hierarchy(Box *box) {
  Vector low = {FAR_AWAY, FAR_AWAY, FAR_AWAY}, high = scaled(low, -1);
  for (const Sphere *sphere = box->spheres; sphere < box->spheres + box->sphere_count; sphere++) {
    Vector at = sphere->centre;
    double reach = sphere->radius + CLEARANCE;
    low = (Vector){least(low.x, at.x - reach), least(low.y, at.y - reach), least(low.z, at.z - reach)};
    high = (Vector){most(high.x, at.x + reach), most(high.y, at.y + reach), most(high.z, at.z + reach)};
  }
  box->low = low;
  box->high = high;
  if (box->sphere_count <= LEAF_SPHERES) return;

  Vector size = minus(high, low);
  double longest = most(size.x, most(size.y, size.z));
  Vector axis = {size.x == longest, size.y == longest, size.z == longest};
  double middle = dot(plus(low, high), axis) / 2;
  int before = 0;
  for (int i = 0; i < box->sphere_count; i++)
    if (dot(box->spheres[i].centre, axis) < middle) {
      SWAP(box->spheres[i], box->spheres[before]);
      before++;
    }
  before = clamp(before, 1, box->sphere_count - 1);
  box->children = NEW(Box, 2);
  box->children[0] = (Box){.spheres = box->spheres, .sphere_count = before};
  box->children[1] = (Box){.spheres = box->spheres + before, .sphere_count = box->sphere_count - before};
  build_hierarchy(&box->children[0]);
  build_hierarchy(&box->children[1]);
}

static inline void try_spheres(const Ray *ray, const Sphere *first, int count, Hit *nearest) {
  for (const Sphere *sphere = first; sphere < first + count; sphere++) {
    Vector offset = minus(sphere->centre, ray->origin);
    double along = dot(offset, ray->direction);
    double half_chord_squared = sphere->radius * sphere->radius - dot(offset, offset) + along * along;
    if (half_chord_squared <= 0) continue;
    double distance = along - square_root(half_chord_squared);
    if (distance > CLEARANCE && distance < nearest->distance) *nearest = (Hit){sphere, distance};
  }
}

static inline bool enters_box(const Box *box, Vector origin, Vector inverse_direction, double limit) {
  Vector a = minus(box->low, origin), b = minus(box->high, origin);
  a = (Vector){a.x * inverse_direction.x, a.y * inverse_direction.y, a.z * inverse_direction.z};
  b = (Vector){b.x * inverse_direction.x, b.y * inverse_direction.y, b.z * inverse_direction.z};
  double entry = most(most(least(a.x, b.x), least(a.y, b.y)), most(least(a.z, b.z), 0));
  double exit = least(least(most(a.x, b.x), most(a.y, b.y)), least(most(a.z, b.z), limit));
  return entry <= exit;
}

PHASE static void check_hit(const Ray *ray, Hit hit) {
  Hit expected = {NULL, FAR_AWAY};
  try_spheres(ray, spheres, sphere_count, &expected);
  check(hit.sphere == expected.sphere, "the hierarchy missed the nearest sphere");
}

PHASE static Hit nearest_hit(const Ray *ray) {
  Vector inverse_direction = {1 / ray->direction.x, 1 / ray->direction.y, 1 / ray->direction.z};
  Hit nearest = {NULL, FAR_AWAY};
  const Box *pending[DEEPEST_TREE];
  pending[0] = &root;
  for (int count = 1; count > 0;) {
    const Box *box = pending[--count];
    if (!enters_box(box, ray->origin, inverse_direction, nearest.distance)) continue;
    if (box->children) {
      pending[count++] = &box->children[1];
      pending[count++] = &box->children[0];
    } else {
      try_spheres(ray, box->spheres, box->sphere_count, &nearest);
    }
  }
  // A check costs a test of every sphere; this rate holds it to one test a ray.
  if (++rays % sphere_count == 0) check_hit(ray, nearest);
  return nearest;
}

static double light_on(Vector point, Vector normal) {
  const Vector SUN = {0.48, 0.8, 0.36};
  const double AMBIENT = 0.15;
  double facing = dot(normal, SUN);
  return facing <= 0 || nearest_hit(&(Ray){point, SUN}).sphere ? AMBIENT : AMBIENT + (1 - AMBIENT) * facing;
}

PHASE static double trace(const Ray *ray, int bounces) {
  Hit hit = nearest_hit(ray);
  double to_floor = ray->direction.y < 0 ? -ray->origin.y / ray->direction.y : FAR_AWAY;
  if (to_floor < hit.distance) {
    Vector point = plus(ray->origin, scaled(ray->direction, to_floor));
    return (((long)point.x + (long)point.z) % 2 ? 0.9 : 0.4) * light_on(point, (Vector){0, 1, 0});
  }
  if (!hit.sphere) return 0.9 - 0.5 * ray->direction.y;

  Vector point = plus(ray->origin, scaled(ray->direction, hit.distance));
  Vector normal = normalised(minus(point, hit.sphere->centre));
  double shade = hit.sphere->brightness * light_on(point, normal), shine = hit.sphere->shine;
  if (shine == 0 || bounces == MOST_BOUNCES) return shade;
  Ray reflected = {point, minus(ray->direction, scaled(normal, 2 * dot(ray->direction, normal)))};
  return (1 - shine) * shade + shine * trace(&reflected, bounces + 1);
}

// Returns the sum of the row's grey levels.
PHASE static long render_row(int row, int width, int height) {
  long total = 0;
  for (int column = 0; column < width; column++) {
    Vector through = {column + 0.5 - width / 2.0, 0.42 * height - row, width};
    int grey = 255 * trace(&(Ray){{0, 3, -2}, normalised(through)}, 0);
    check(grey >= 0 && grey <= 255, "a pixel is brighter than the sun, or darker than black");
    total += grey;
  }
  return total;
}

int main(int argc, char **argv) {
  Scale scale = read_arguments("raytrace", argc - 1, argv + 1);
  sphere_count = SIZES[scale].spheres;
  build_scene();
  root = (Box){.spheres = spheres, .sphere_count = sphere_count};
  build_hierarchy(&root);
  int width = SIZES[scale].width, height = width * 3 / 4;
  for (int row = 0; row < height; row++) checksum_add(render_row(row, width, height));
  print("%d spheres, %d by %d pixels, %ld rays\n", sphere_count, width, height, rays);
  return 0;
}
