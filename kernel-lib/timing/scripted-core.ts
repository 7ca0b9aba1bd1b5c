import { INSTRUCTION_KINDS, NO_REGISTER } from "../model/events.js";
import { Arena, cell } from "../wasm/arena.js";
import { defineProcedure, hold, repeat, type Variable, when } from "../wasm/builder.js";
import { as32, pick, type Value } from "../wasm/value.js";
import type { Hardware } from "./machine-type.js";
import { Core } from "./parts/core/core.js";
import { blockPacker, isKind, OPERATION, type Operation, transfersControl } from "./parts/operation.js";
import { MAX_DISTANCE, SCRIPT_CAPACITY, type ScriptProcessor, SOURCES } from "./script.js";
import { scriptedMemory } from "./scripted-memory.js";

const COLUMNS = [
  "instructions",
  "codeMisses",
  "dataMisses",
  "tlbMisses",
  "writeBacks",
  "lineMates",
  "taken",
  "mispredicted",
] as const;
type Column = (typeof COLUMNS)[number];

/** Results take the scoreboard's entries in turn, all but the last, which therefore is always ready. */
const ALWAYS_READY = MAX_DISTANCE + 1;
const SCOREBOARD_ENTRY_BYTES = 8;
const WORD_BYTES = 4;

/** The detailed simulator's pipeline and memory bus, with scripts in place of its caches, TLBs and predictor. */
export function scriptedCore(hardware: Hardware): ScriptProcessor {
  const arena = new Arena();
  const core = new Core(arena, hardware);
  const operations = storeOperations(arena, hardware);
  const columns = Object.fromEntries(
    COLUMNS.map((name) => [name, arena.allocate(WORD_BYTES * SCRIPT_CAPACITY)]),
  ) as Record<Column, number>;
  const [deadline, finished] = [arena.allocate(4), arena.allocate(4)];

  const memory = scriptedMemory(arena, hardware, core.fetched);

  const operationAt = (index: Value, position: Value): Operation => {
    const byteOfWord = (byte: number): Value => cell("u8", columns.instructions + byte, index.times(WORD_BYTES));
    const entry = (slot: Value): Variable => hold(slot.times(SCOREBOARD_ENTRY_BYTES));
    const [source1, source2, source3] = [0, 1, 2].map((source) => {
      const distance = byteOfWord(source);
      return entry(pick(distance, position.minus(distance).and(MAX_DISTANCE), ALWAYS_READY));
    });
    const ofKind = OPERATION.at(operations, hold(byteOfWord(SOURCES).times(OPERATION.bytes)));
    return { ...ofKind, source1, source2, source3, unusual: as32(1), destination: entry(position.and(MAX_DISTANCE)) };
  };

  const execute = (index: Value, position: Value): void => {
    const scripted = (name: Column): Value => cell("u8", columns[name], index);
    const operation = operationAt(index, position);
    core.fetch(operation);
    when(scripted("codeMisses"), () => core.awaitCode(memory.code(scripted("codeMisses"))));
    when(
      operation.accessBytes,
      () => {
        // Loads keep to one word and stores to another, so that nothing is forwarded.
        const address = hold(isKind(operation.kind, "load").times(8));
        core.access(operation, address, memory.data(scripted));
      },
      () => {
        const resolved = core.compute(operation);
        when(transfersControl(operation.kind), () =>
          core.redirect(scripted("taken"), scripted("mispredicted"), resolved),
        );
      },
    );
  };

  const runScript = defineProcedure(arena.memory, (length) => {
    const position = hold(cell("u32", finished));
    const index = hold(length.times(0));
    repeat((leaveIf) => {
      leaveIf(index.is(length));
      execute(index, position);
      leaveIf(core.committed.above(cell("u32", deadline)));
      index.add(1);
      position.add(1);
    });
    cell("u32", finished).set(position);
  });

  const { bytes } = arena;
  const empty = Buffer.from(bytes);
  return (scripts, cycles) => {
    bytes.set(empty);
    bytes.writeUInt32LE(cycles, deadline);
    let given = 0;
    for (const script of scripts) {
      for (const name of COLUMNS) bytes.set(new Uint8Array(script[name].buffer), columns[name]);
      runScript(script.length);
      given += script.length;
      if (bytes.readUInt32LE(finished) < given) break;
    }
    return bytes.readUInt32LE(finished);
  };
}

/** One operation of each kind, for its latency and its unit. Returns the address of the first. */
function storeOperations(arena: Arena, hardware: Hardware): number {
  const start = arena.allocate(INSTRUCTION_KINDS.length * OPERATION.bytes);
  const pack = blockPacker(hardware);
  INSTRUCTION_KINDS.forEach((kind, index) => {
    const accessBytes = Number(["load", "store", "atomic"].includes(kind));
    const instruction = { pc: 0, bytes: 4, kind, destination: NO_REGISTER, sources: [], accessBytes };
    pack(arena.view, start + index * OPERATION.bytes, [instruction]);
  });
  return start;
}
