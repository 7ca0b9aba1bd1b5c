import { median } from "simple-statistics";
import { InputError } from "../base/input-error.js";
import { readOptions, whole } from "../base/options.js";
import { type Finding, paperClaims } from "./claims.js";
import type { Papers } from "./numbers.js";
import {
  type Change,
  type FiledClaim,
  type Need,
  paperData,
  type PaperFile,
  type PublishedClaim,
} from "./paper-file.js";
import { type Figures, passes } from "./rules.js";

/** For each quantity that a paper's claims need, such as "instructions", how much of it each program has. */
export type Sizes = Readonly<Record<string, readonly number[]>>;

/** A paper as a notebook reads it. */
export interface PaperReading<Data> {
  /** All of its file in data/claims/. */
  data: Data;
  /** The rules and readings that changed after results had been seen, as rows for a table. */
  changes: (Change & { change: string; "in force": "now" | "before" })[];
  /** Whether the user has asked for what was there before this change. */
  isUndone(change: string): boolean;
  /** Whether these figures pass the `test` that stands beside a claim's rule. */
  meets(claim: string, figures: Figures): boolean;
  /** The least that meets one of its needs. */
  least(need: string): number;
  /** What its claims need beside what the median program has, as rows for a table. */
  needs(sizes: Sizes): (Need & { need: string; here: number; met: boolean })[];
  /** Its claims with our findings, for `showClaims`. One whose needs are not met is not tested. */
  claims(findings: Readonly<Record<string, Finding>>, sizes: Sizes): (PublishedClaim & Finding)[];
}

/** The options of `readPaper`. */
export interface ReadingOptions {
  /**
   * Which changes the notebook carries out; later ones count as undone. Default 1, as in the notebooks of the second
   * release. From 2 on, a finding that is no number is an error.
   */
  edition?: number;
}

const LATEST_EDITION = 2;

/** The change that gave claims their needs. */
const SCALE = "scale";
/** The change since which an unmet need is no sign that a larger scale would help. */
const TREND = "trend";

/**
 * A bundled notebook's paper, under today's rules and readings but for the changes named in `earlier`, or "all".
 *
 * @example readPaper("pgss", ["turbo-samples"]).isUndone("turbo-samples") // true
 */
export function readPaper<Name extends keyof Papers>(
  notebook: Name,
  earlier?: readonly string[],
  options?: ReadingOptions,
): PaperReading<Papers[Name] & PaperFile>;
export function readPaper<Data = Record<string, unknown>>(
  notebook: string,
  earlier?: readonly string[],
  options?: ReadingOptions,
): PaperReading<Data>;
export function readPaper<Data>(
  notebook: string,
  earlier: readonly string[] = [],
  options: ReadingOptions = {},
): PaperReading<Data> {
  const { edition } = readOptions("readPaper", { edition: whole(1, 1, LATEST_EDITION) }, options);
  const data = paperData<Data & PaperFile>(notebook);
  const { changes = {}, needs = {} } = data;
  const requireKey = (kind: string, known: object, key: string): void => {
    if (!Object.hasOwn(known, key))
      throw new InputError(`${notebook}: no ${kind} is called ${key}; there are ${Object.keys(known).join(", ")}`);
  };
  for (const change of earlier) requireKey("change", { ...changes, all: true }, change);

  const isKnown = (change: string): boolean => (changes[change].edition ?? 1) <= edition;
  const isUndone = (change: string): boolean => {
    requireKey("change", changes, change);
    return earlier.includes(change) || earlier.includes("all") || !isKnown(change);
  };
  const needsInForce = Object.entries(needs).filter(([, { until }]) => until === undefined || isUndone(until));
  const whereUnmet = Object.hasOwn(changes, TREND) && !isUndone(TREND) ? "not tested" : "needs a larger scale";
  const needRows: PaperReading<Data>["needs"] = (sizes) =>
    needsInForce.map(([need, { quantity, least, because }]) => {
      if (!(sizes[quantity]?.length > 0)) throw new InputError(`${notebook}: its claims need to know the ${quantity}`);
      const here = median([...sizes[quantity]]);
      return { need, quantity, least, here, met: here >= least, because };
    });

  const judge = (claim: FiledClaim, finding: Finding, sizes: Sizes): PublishedClaim & Finding => {
    const isScaled = claim.needs !== undefined && !isUndone(SCALE);
    const own = isScaled ? needRows(sizes).filter(({ need }) => claim.needs?.includes(need)) : [];
    const unmet = own.filter(({ met }) => !met);
    const isMissing = edition > 1 && unmet.length === 0 && hasNoFigure(finding);
    // Without its needs, nothing keeps a claim from programs that cannot give its figure.
    if (isMissing && !isUndone(SCALE))
      throw new InputError(
        `${notebook}: the claim ${claim.id} has no data to be judged by; its figure is "${finding.measured}"`,
      );
    const changed = (claim.changed ?? []).filter((change) => !isUndone(change));
    const rule = [
      claim.earlier && isUndone(claim.earlier.change) ? claim.earlier.rule : claim.rule,
      isScaled &&
        (own.length > 0 ? `Needs ${amounts(own, ({ least }) => inWords(least))}` : "Needs no particular scale"),
      changed.length > 0 && `Changed after results were seen: ${changed.join(", ")}`,
    ];
    const note = [
      unmet.length > 0 && `Here: ${amounts(unmet, shortfallInWords)}.`,
      claim.restsOn && `Rests on ${claim.restsOn}.`,
      finding.note,
    ].filter(Boolean);
    return {
      id: claim.id,
      claim: claim.claim,
      paper: claim.paper,
      figure: claim.figure,
      rule: rule.filter(Boolean).join(". "),
      wallClock: claim.wallClock,
      ...finding,
      verdict: unmet.length > 0 ? whereUnmet : isMissing ? "not tested" : finding.verdict,
      note: note.length > 0 ? note.join(" ") : undefined,
    };
  };

  return {
    data,
    changes: Object.entries(changes)
      .filter(([change]) => isKnown(change))
      .map(([change, { section, now, before }]) => ({
        change,
        section,
        now,
        before,
        "in force": isUndone(change) ? "before" : "now",
      })),
    isUndone,
    meets(id, figures) {
      const claims = Object.fromEntries(data.claims.map((claim) => [claim.id, claim]));
      requireKey("claim", claims, id);
      const { earlier, test } = claims[id];
      const inForce = earlier?.test && isUndone(earlier.change) ? earlier.test : test;
      if (!inForce) throw new InputError(`${notebook}: the claim ${id} has no test`);
      return passes(`${notebook}: the claim ${id}`, inForce, figures);
    },
    least(need) {
      requireKey("need", needs, need);
      return needs[need].least;
    },
    needs: needRows,
    claims: (findings, sizes) =>
      paperClaims(notebook, findings).map(({ id }, index) => judge(data.claims[index], findings[id], sizes)),
  };
}

/** A comparison with NaN is false, so a figure that is missing would read as one that differs. */
const hasNoFigure = ({ measured, verdict }: Finding): boolean =>
  verdict !== "not tested" && /\b(NaN|undefined|n\/a)\b/.test(String(measured));

const inWords = (amount: number, maximumSignificantDigits: number = 3): string =>
  amount.toLocaleString("en-US", { notation: "compact", compactDisplay: "long", maximumSignificantDigits });

/** With as many digits as it takes not to read as the amount that it falls short of. */
function shortfallInWords({ here, least }: Need & { here: number }): string {
  let digits = 3;
  while (inWords(here, digits) === inWords(least, digits) && digits < 17) digits++;
  return inWords(here, digits);
}

const amounts = <Row extends Need>(needs: readonly Row[], amountOf: (need: Row) => string): string =>
  needs.map((need) => `${amountOf(need)} ${need.quantity}`).join(" and ");
