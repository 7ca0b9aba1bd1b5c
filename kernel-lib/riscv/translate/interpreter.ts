import { Rounding } from "../float/rounding.js";
import { INSTRUCTION_SET } from "../isa/decode.js";
import type { Definition } from "../isa/definition.js";
import { budget, eventCursor, label, LOCAL_TYPES, row, scratch64, shortcut, STATE } from "../isa/locals.js";
import { type Operands, storedRegister } from "../isa/operands.js";
import { codeCacheBase, State, Stop } from "../layout.js";
import { block, br, brTable, type Code, expecting, loop, select, VOID, when } from "../../wasm/code.js";
import { i32, i64 } from "../../wasm/operators.js";
import { template } from "../../wasm/writer.js";
import { Exit } from "./blocks.js";
import { closeRecord, execute, type ExecutionOptions, isAllowed, setAddress } from "./execution.js";
import { LOG_JUMP } from "./jump-log.js";
import { HANDLER, Handler, Header, Row, ROW_BYTES } from "./listings.js";
import { callTo, isBackAt, jumpTo, loadCursor, RETURN_BUDGET, RETURN_IF_SPENT, routineModule } from "./routine.js";
import { setLastPc, setPc, Shared, stopFor, storeCursor } from "./routine.js";
import { followShortcut } from "./shortcuts.js";

const byte = (field: number): Code => i32.load8U(field, row.get);
const half = (field: number): Code => i32.load16U(field, row.get);
const word = (field: number): Code => i32.load(field, row.get);

const RECORD_OFFSET = i32.mul(byte(Row.bytes.recordWord), i32.constant(4));
const IS_DYNAMIC = i32.eq(byte(Row.bytes.rounding), i32.constant(Rounding.dynamic));

const OPERANDS: Operands = {
  rd: storedRegister(half(Row.halves.rd)),
  result: storedRegister(half(Row.halves.rd)).bits,
  rs1: storedRegister(half(Row.halves.rs1)),
  rs2: storedRegister(half(Row.halves.rs2)),
  rs3: storedRegister(half(Row.halves.rs3)),
  immediate: i64.load32S(Row.words.immediate, row.get),
  offset: word(Row.words.immediate),
  pc: word(Row.words.pc),
  end: i64.extendU(i32.add(word(Row.words.pc), byte(Row.bytes.size))),
  restOfBlock: i64.load8U(Row.bytes.restOfBlock, row.get),
  traceAt: { offset: 0, base: i32.add(eventCursor.get, RECORD_OFFSET) },
  rounding: { found: select(IS_DYNAMIC, i32.load(State.roundingMode, STATE), byte(Row.bytes.rounding)) },
};

/** By their options. Every program's memory has the same size, and a module depends on nothing else of it. */
const modules: Map<string, Buffer<ArrayBuffer>> = new Map();

/** A module of one routine, which runs blocks from the row of a listing that its label points at. */
export function interpreter(memory: WebAssembly.Memory, options: ExecutionOptions): Buffer<ArrayBuffer> {
  const { tracing, loadValues, floatFlags } = options;
  const key = [tracing, loadValues, floatFlags].join();
  const module = modules.get(key) ?? generate(memory, { tracing, loadValues, floatFlags });
  modules.set(key, module);
  return module;
}

function generate(memory: WebAssembly.Memory, options: ExecutionOptions): Buffer<ArrayBuffer> {
  const handlers = INSTRUCTION_SET.map((definition) => handlerOf(definition, options));
  handlers[Handler.header] = [beginBlock(options), NEXT_ROW];
  handlers[Handler.runOn] = endAt(OPERANDS.end);
  const names = handlers.map((_, index) => `handler ${index}`);
  const cases = handlers.reduce<Code>(
    (earlier, handler, index) => [block(names[index], VOID, earlier), handler],
    brTable(half(HANDLER), names),
  );
  const rows = loop("next row", row.set(i32.add(row.get, i32.constant(ROW_BYTES))), cases);
  const blocks = block("end", VOID, loop("next block", block("go on", VOID, rows), takeShortcut(options)));
  const body = [
    row.set(i32.sub(label.get, i32.constant(ROW_BYTES))),
    loadCursor(options),
    block("bad access", VOID, blocks, endBlock(options)),
    i32.store(State.stoppedAt, STATE, byte(Row.bytes.index)),
    stopFor(i32.constant(Stop.badAccess)),
  ];
  const module = routineModule(memory, Object.keys(Shared).length);
  module.add(LOCAL_TYPES, (code) => code.write(template(body)));
  return module.finish();
}

const NEXT_ROW = br("next row");
const endAt = (pc: Code): Code => [setPc(pc), br("end")];

/** The same where this field of the block's header may know the way. */
function goOn(pc: Code, way: number): Code {
  const firstRow = i32.sub(row.get, i32.mul(byte(Row.bytes.index), i32.constant(ROW_BYTES)));
  return [setPc(pc), shortcut.set(i32.add(firstRow, i32.constant(way - ROW_BYTES))), br("go on")];
}

function beginBlock({ tracing }: ExecutionOptions): Code {
  return [
    RETURN_IF_SPENT,
    when(expecting(false, i32.eqz(word(Header.words.runsLeft))), stopFor(i32.constant(Stop.hot))),
    i32.store(Header.words.runsLeft, row.get, i32.sub(word(Header.words.runsLeft), i32.constant(1))),
    budget.set(i32.sub(budget.get, byte(Header.bytes.length))),
    tracing ? i32.store(0, eventCursor.get, word(Header.words.id)) : [],
  ];
}

function handlerOf(definition: Definition, options: ExecutionOptions): Code {
  const { behaviour } = definition;
  const effect = execute(definition, OPERANDS, options);
  const relative = i64.add(i64.extendU(OPERANDS.pc), OPERANDS.immediate);
  switch (behaviour.form) {
    case "branch":
      return [when(effect, goOn(relative, Header.words.toTarget)), goOn(OPERANDS.end, Header.words.toEnd)];
    case "jump":
      return [effect, when(exitIs(Exit.jump), goOn(relative, Header.words.toTarget)), endAt(relative)];
    case "jumpRegister":
      return [effect, when(exitIs(Exit.jump), setLastPc(OPERANDS.pc), LOG_JUMP), br("end")];
    case "stop":
      return [i32.store(State.stop, STATE, i32.constant(behaviour.reason)), endAt(OPERANDS.end)];
    case "access": {
      const allowed = expecting(true, isAllowed(definition, OPERANDS, behaviour.writes));
      return [setAddress(OPERANDS), when(allowed, effect, NEXT_ROW), br("bad access")];
    }
    default:
      return [effect, NEXT_ROW];
  }
}

const exitIs = (exit: number): Code => i32.eq(byte(Row.bytes.exit), i32.constant(exit));

/** With the state's pc set. */
function leaveBlock(options: ExecutionOptions): Code {
  const recordLength = i32.add(RECORD_OFFSET, i32.constant(4));
  return [
    options.tracing ? closeRecord(i32.load(State.pc, STATE), OPERANDS.traceAt, recordLength) : [],
    storeCursor(options),
    setLastPc(OPERANDS.pc),
  ];
}

function takeShortcut(options: ExecutionOptions): Code {
  return [
    followShortcut(codeCacheBase(options.tracing), "end"),
    leaveBlock(options),
    row.set(label.get),
    beginBlock(options),
    br("next block"),
  ];
}

function endBlock(options: ExecutionOptions): Code {
  const [end] = scratch64;
  const dispatch = jumpTo(Shared.dispatch, label.get);
  return [
    leaveBlock(options),
    when(i32.ltU(byte(Row.bytes.exit), i32.constant(Exit.call)), dispatch),
    when(exitIs(Exit.stop), stopFor(i32.load(State.stop, STATE))),
    when(
      exitIs(Exit.call),
      end.set(OPERANDS.end),
      callTo(Shared.dispatch, label.get),
      when(isBackAt(end.get), dispatch),
    ),
    RETURN_BUDGET,
  ];
}
