import { entriesOf, type Section, sectionsOf, textAt, wordAt } from "./elf-sections.js";
import { hex } from "./program-error.js";

export interface FunctionSymbol {
  /** As the linker knows it. */
  name: string;
  address: number;
  bytes: number;
}

const SYMBOL_TABLE = 2;
/** What a library exports, which stripping leaves. */
const DYNAMIC_SYMBOLS = 11;
const FUNCTION = 2;
const UNDEFINED_SECTION = 0;
const SYMBOL_BYTES = 24;
const RELOCATION_BYTES = 24;
const STUB_BYTES = 16;
/** The code before the first stub, which calls the loader. */
const STUB_HEADER_BYTES = 32;

/** Names addresses in a file that `parseElf` accepts: "main+0x5c", or "0x1045c" where there is no symbol. */
export function addressNamer(file: Buffer): (address: number) => string {
  const symbols = functionSymbols(file);
  return (address) => {
    const holder = symbols.find((symbol) => address >= symbol.address && address < symbol.address + symbol.bytes);
    if (holder === undefined) return hex(address);
    return address === holder.address ? holder.name : `${holder.name}+${hex(address - holder.address)}`;
  };
}

/**
 * The functions that a file defines, with each of their aliases. A program runs without its symbols, so a missing or
 * damaged table only costs the names.
 */
export function functionSymbols(file: Buffer): FunctionSymbol[] {
  const sections = sectionsOf(file);
  const ofType = (wanted: number): Section | undefined => sections.find(({ type }) => type === wanted);
  const table = ofType(SYMBOL_TABLE) ?? ofType(DYNAMIC_SYMBOLS);
  const names = table && sections.at(table.link);
  if (table === undefined || names === undefined) return [];
  return entriesOf(table.contents, SYMBOL_BYTES)
    .filter((symbol) => (symbol[4] & 0xf) === FUNCTION && symbol.readUInt16LE(6) !== UNDEFINED_SECTION)
    .map((symbol) => ({
      name: textAt(names.contents, symbol.readUInt32LE(0)),
      address: wordAt(symbol, 8),
      bytes: wordAt(symbol, 16),
    }));
}

/** The stubs through which a file calls other files' functions, each under the name of the one that it calls. */
export function stubSymbols(file: Buffer): FunctionSymbol[] {
  const sections = sectionsOf(file);
  const stubs = sections.find(({ name }) => name === ".plt");
  const relocations = sections.find(({ name }) => name === ".rela.plt");
  const table = relocations && sections.at(relocations.link);
  const names = table && sections.at(table.link);
  if (!stubs || !relocations || !table || !names) return [];
  const targets = entriesOf(relocations.contents, RELOCATION_BYTES);
  // In any other layout the names would land on the wrong stubs.
  if (stubs.contents.length !== STUB_HEADER_BYTES + STUB_BYTES * targets.length) return [];
  const symbols = entriesOf(table.contents, SYMBOL_BYTES);
  return targets.flatMap((relocation, index) => {
    const symbol = symbols.at(relocation.readUInt32LE(12));
    const name = symbol && textAt(names.contents, symbol.readUInt32LE(0));
    const address = stubs.address + STUB_HEADER_BYTES + STUB_BYTES * index;
    return name ? [{ name, address, bytes: STUB_BYTES }] : [];
  });
}
