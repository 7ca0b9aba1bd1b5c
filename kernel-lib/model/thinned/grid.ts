// A grid is every n-th unit of a run. A thinned recording keeps one, and a sampler can be told to stay on one.

/** The unit that follows a warm-up of 3,000 instructions from a round number, as PGSS's samples do. */
const FIRST_UNIT = 3;

const firstUnitOf = (grid: number): number => Math.min(FIRST_UNIT, grid - 1);

/**
 * The number of the unit at this place on a grid of every `grid`-th unit. A grid of 1 has them all.
 *
 * @example [0, 1, 2].map((place) => gridUnit(place, 100)) // [3, 103, 203]
 */
export const gridUnit = (place: number, grid: number): number => firstUnitOf(grid) + place * grid;

/** How many of the grid's units come before this unit. */
export const placesBefore = (unit: number, grid: number): number =>
  Math.max(0, Math.ceil((unit - firstUnitOf(grid)) / grid));
