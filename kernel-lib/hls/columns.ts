// A profile as a few typed arrays, which pack smaller than its objects and are many times faster to hash and to read.
import { INSTRUCTION_KINDS } from "../model/events.js";
import type { HlsAccess, HlsBlock, HlsProfile, LookAlikes, MissRates } from "./profile.js";

type Column = Uint8Array | Uint32Array | Float64Array;

/** Like beside like packs far better. */
const NAMES = [
  "lengths",
  "pcs",
  "executions",
  "kinds",
  "distances",
  "rates",
  "streams",
  "successors",
  "successions",
  "shares",
  "events",
  "lineMates",
  "registers",
] as const;
type Name = (typeof NAMES)[number];

export interface ProfileColumns extends Pick<HlsProfile, "code" | "locality"> {
  thinned?: { averages: NonNullable<HlsProfile["thinned"]>["averages"]; sequences: string[] };
  columns: Record<Name, Column>;
}

const byName = <Value>(valueOf: (name: Name) => Value): Record<Name, Value> =>
  Object.fromEntries(NAMES.map((name) => [name, valueOf(name)])) as Record<Name, Value>;

/** Nothing is lost or rounded. */
export function toColumns({ code, locality, blocks, thinned }: HlsProfile): ProfileColumns {
  const to = byName((): number[] => []);
  const list = <Item>(items: ArrayLike<Item>, put: (item: Item) => void): void => {
    to.lengths.push(items.length);
    for (let index = 0; index < items.length; index++) put(items[index]);
  };
  const optional = <Item>(item: Item | null | undefined, put: (item: Item) => void): void =>
    list(item ? [item] : [], put);
  const putDistances = (distances: number[]): void => list(distances, (distance) => to.distances.push(distance));
  const putLevel = (level: HlsAccess[number]): void => {
    to.shares.push(level.share);
    to.events.push(level.tlbMissRate, level.writeBackRate, level.lineMateRate);
    to.lineMates.push(level.lineMate);
  };
  const putRegisters = (registers: number[]): void => list(registers, (register) => to.registers.push(register));

  list(blocks, (block) => {
    to.pcs.push(block.pc);
    to.executions.push(block.executions);
    list(block.kinds, (kind) => to.kinds.push(INSTRUCTION_KINDS.indexOf(kind)));
    putDistances(block.distances);
    to.rates.push(block.takenRate, block.branchMissRate);
    for (const rates of [block.loads, block.stores]) optional(rates, ({ l1, l2 }) => to.rates.push(l1, l2));
    list(block.stream, (misses) => to.streams.push(misses));
    list(block.successors, (successor) => {
      to.successors.push(successor.block);
      to.successions.push(successor.count);
    });
    optional(block.accesses, (accesses) => list(accesses, (levels) => list(levels, putLevel)));
    optional(block.registers, (instructions) => list(instructions, putRegisters));
  });
  for (const { executions, steps } of Object.values(thinned?.lookAlikes ?? {})) {
    to.executions.push(executions);
    list(steps, (step) => {
      to.executions.push(step.executions);
      putDistances(step.distances);
    });
  }
  return {
    code,
    locality,
    ...(thinned && { thinned: { averages: thinned.averages, sequences: Object.keys(thinned.lookAlikes) } }),
    columns: byName((name) => narrowest(to[name])),
  };
}

/** Reads in the order in which `toColumns` wrote. The streams are views of their column. */
export function fromColumns({ code, locality, thinned, columns }: ProfileColumns): HlsProfile {
  const next = byName((name) => {
    const column = columns[name];
    let place = 0;
    return (): number => column[place++];
  });
  const list = <Item>(take: () => Item): Item[] => {
    const items: Item[] = [];
    for (let left = next.lengths(); left > 0; left--) items.push(take());
    return items;
  };
  let streamsRead = 0;
  const stream = (): Uint8Array => columns.streams.subarray(streamsRead, (streamsRead += next.lengths())) as Uint8Array;
  const missRates = (): MissRates | null => list(() => ({ l1: next.rates(), l2: next.rates() }))[0] ?? null;
  const level = (): HlsAccess[number] => ({
    share: next.shares(),
    tlbMissRate: next.events(),
    writeBackRate: next.events(),
    lineMateRate: next.events(),
    lineMate: next.lineMates(),
  });
  const block = (): HlsBlock => {
    const always = {
      pc: next.pcs(),
      executions: next.executions(),
      kinds: list(() => INSTRUCTION_KINDS[next.kinds()]),
      distances: list(next.distances),
      takenRate: next.rates(),
      branchMissRate: next.rates(),
      loads: missRates(),
      stores: missRates(),
      stream: stream(),
      successors: list(() => ({ block: next.successors(), count: next.successions() })),
    };
    const [accesses] = list(() => list(() => list(level)));
    const [registers] = list(() => list(() => list(next.registers)));
    return { ...always, ...(accesses && { accesses }), ...(registers && { registers }) };
  };
  const lookAlikes = (): LookAlikes => ({
    executions: next.executions(),
    steps: list(() => ({ executions: next.executions(), distances: list(next.distances) })),
  });

  const blocks = list(block);
  if (!thinned) return { code, locality, blocks };
  const bySequence = Object.fromEntries(thinned.sequences.map((sequence) => [sequence, lookAlikes()]));
  return { code, locality, blocks, thinned: { averages: thinned.averages, lookAlikes: bySequence } };
}

function narrowest(numbers: readonly number[]): Column {
  if (numbers.every((number) => number === (number & 0xff))) return new Uint8Array(numbers);
  return numbers.every((number) => number === number >>> 0) ? new Uint32Array(numbers) : new Float64Array(numbers);
}
