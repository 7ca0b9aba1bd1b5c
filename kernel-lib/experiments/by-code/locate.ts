// Finds the file, the function and the source line of each site.
import { bisectLeft } from "../../base/bisect.js";
import type { CodeFile } from "../../programs/code-files.js";
import { demangled, shortName } from "../../riscv/demangle.js";
import { hex } from "../../riscv/program-error.js";
import { type SourceLines, sourceLinesAt } from "../../riscv/source-lines/source-lines.js";
import { type FunctionSymbol, functionSymbols, stubSymbols } from "../../riscv/symbols.js";

/** A function, or one instruction. */
export interface CodePlace {
  /** Demangled, as "BFS(Graph const&, int)". An instruction adds its offset, as "+0x5c". With no symbol, an address. */
  name: string;
  /** The same without parameters and template arguments, for a chart. */
  shortName: string;
  /** The function's name as the linker knows it. */
  symbol: string | null;
  /** The executable or library that it is in. */
  file: string | null;
  /** Hexadecimal, and as that file's symbols give it, so that `objdump` and `addr2line` take it. */
  address: string | null;
  /** Such as "/src/graph.cc:35", if the file was built with -g. */
  source: string | null;
}

export interface SiteInFile {
  /** As its file gives it. */
  address: bigint;
  isCalled: boolean;
}

export interface Located {
  /** The same object for all the sites of a function. */
  function: CodePlace;
  /** Made on demand, as only some sites get a row. */
  instruction(): CodePlace;
}

/** Code with no symbols that is this far from the last that ran is taken for another function. */
const WIDEST_GAP = 0x10000n;

type Holder = FunctionSymbol & { suffix: string };

/** A site, with the index of the last symbol at or below it, and that symbol if it reaches this far. */
type Step = SiteInFile & { below: number; holder: Holder | undefined };

/** Where there is no symbol, a function is taken to reach from one address that was called to the next. */
export function locateSites(
  file: CodeFile | undefined,
  sites: readonly SiteInFile[],
  warn: (message: string) => void,
): Located[] {
  const holders = holdersIn(file?.contents);
  const starts = holders.map(({ address }) => address);
  const lines = linesIn(file, [...starts, ...sites.map(({ address }) => Number(address))], warn);
  const placeOf = (holder: Holder | undefined, address: bigint, which: keyof SourceLines): CodePlace => ({
    ...namesOf(file, holder, address),
    symbol: holder ? holder.name + holder.suffix : null,
    file: file?.name ?? null,
    address: hex(address),
    source: lines.get(Number(address))?.[which] ?? null,
  });

  const located: Located[] = [];
  let last: Step | undefined;
  let current: CodePlace | undefined;
  for (const index of [...sites.keys()].sort((one, other) => Number(sites[one].address - sites[other].address))) {
    const { address } = sites[index];
    const below = bisectLeft(starts, Number(address) + 1) - 1;
    const holder = below >= 0 && address < starts[below] + holders[below].bytes ? holders[below] : undefined;
    const step = { ...sites[index], below, holder };
    if (!current || !last || startsFunction(step, last))
      current = placeOf(holder, holder ? BigInt(holder.address) : address, "first");
    located[index] = { function: current, instruction: () => placeOf(holder, address, "last") };
    last = step;
  }
  return located;
}

function startsFunction({ address, isCalled, below, holder }: Step, last: Step): boolean {
  if (below !== last.below || holder !== last.holder) return true;
  if (holder || address === last.address) return false;
  return isCalled || address - last.address > WIDEST_GAP;
}

function namesOf(
  file: CodeFile | undefined,
  holder: Holder | undefined,
  address: bigint,
): Pick<CodePlace, "name" | "shortName"> {
  if (holder === undefined) {
    const name = file ? `${file.name}+${hex(address)}` : hex(address);
    return { name, shortName: name };
  }
  const name = demangled(holder.name);
  const offset = Number(address) - holder.address;
  const ending = holder.suffix + (offset === 0 ? "" : `+${hex(offset)}`);
  return { name: name + ending, shortName: shortName(name) + ending };
}

/** By address, with one name for each: the plainest of its aliases, as "malloc" is beside "__libc_malloc". */
function holdersIn(file: Buffer | undefined): Holder[] {
  if (file === undefined) return [];
  const underscores = ({ name }: Holder): number => name.search(/[^_]|$/);
  const all = [
    ...functionSymbols(file).map((symbol) => ({ ...symbol, suffix: "" })),
    ...stubSymbols(file).map((symbol) => ({ ...symbol, suffix: "@plt" })),
  ];
  return all
    .filter(({ bytes }) => bytes > 0)
    .sort(
      (one, other) =>
        one.address - other.address || underscores(one) - underscores(other) || one.name.length - other.name.length,
    )
    .filter(({ address }, index, sorted) => address !== sorted[index - 1]?.address);
}

function linesIn(
  file: CodeFile | undefined,
  addresses: readonly number[],
  warn: (message: string) => void,
): Map<number, SourceLines> {
  if (file?.contents === undefined) return new Map();
  try {
    return sourceLinesAt(file.contents, addresses);
  } catch (error) {
    warn(`no source lines are given for ${file.name}, as its line table cannot be read: ${(error as Error).message}`);
    return new Map();
  }
}
