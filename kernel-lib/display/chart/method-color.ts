import { sha256 } from "../../base/hash.js";

/** Thirteen colours can't all be told apart by everyone, so methods that one paper compares get the most distant. */
const knownMethods = Object.entries({
  SMARTS: "#0072B2",
  TurboSMARTS: "#56B4E9",
  "AR Mode 1": "#D55E00",
  "AR Mode 2": "#E69F00",
  PGSS: "#CC79A7",
  SimPoint: "#009E73",
  "Online SimPoint": "#DDCC77",
  COASTS: "#882255",
  "Multi-level": "#332288",
  BBDA: "#999933",
  Assisted: "#AA4499",
  HLS: "#663300",
  Truth: "#000000",
});

const spareColors = ["#777777", "#EE8866", "#225555", "#BBCC33", "#FFAABB", "#99DDFF", "#CC3311", "#BBBBBB"];

/** Stands in a spec for the colours until the methods in the chart are known. */
export const methodScheme = "phaselab-methods";

export interface MethodColor {
  field: string;
  type: "nominal";
  title: string;
  scale: { scheme: string };
}

/**
 * A colour encoding for `showChart` in which a method has the same colour in every chart.
 * The legend lists only the methods present, and other names get spare colours.
 *
 * @example encoding: { color: methodColor() }
 * @example encoding: { color: { ...methodColor("sampler"), legend: null } }
 */
export function methodColor(field: string = "method"): MethodColor {
  return { field, type: "nominal", title: "Method", scale: { scheme: methodScheme } };
}

/** The scale for some methods: ours in their usual order, then the others alphabetically. */
export function methodScale(present: readonly unknown[]): { domain: unknown[]; range: string[] } {
  const colors = new Map<unknown, string>();
  for (const [known, color] of knownMethods) {
    for (const name of present) if (spelling(name) === spelling(known)) colors.set(name, color);
  }
  let free: string[] = [];
  for (const name of [...new Set(present)].filter((other) => !colors.has(other)).sort()) {
    if (free.length === 0) free = spareColors;
    // Chosen by the name, so that it stays the same between charts unless two names want it.
    const wanted = spareColors[parseInt(sha256(String(name)).slice(0, 6), 16) % spareColors.length];
    const color = free.includes(wanted) ? wanted : free[0];
    free = free.filter((other) => other !== color);
    colors.set(name, color);
  }
  return { domain: [...colors.keys()], range: [...colors.values()] };
}

/** Lets "turbo-smarts" from the command line pass for "TurboSMARTS". */
function spelling(name: unknown): string {
  return String(name)
    .toLowerCase()
    .replace(/[\s_-]/g, "");
}
