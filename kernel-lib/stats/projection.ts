import type { Random } from "./random.js";

const STEPS = 2 ** 11;

/**
 * An entry of a random projection, from −1 to 1. It has so few bits that its products with whole counts, and their sums
 * over a whole run, are exact. So a vector comes to one point, whether it is read from a file or summed from a profile.
 */
export const projectionEntry = (random: Random): number => (2 * Math.floor(random() * STEPS) + 1) / STEPS - 1;
