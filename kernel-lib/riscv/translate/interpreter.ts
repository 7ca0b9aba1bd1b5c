import { INSTRUCTION_SET } from "../isa/decode.js";
import type { Definition } from "../isa/definition.js";
import { budget, eventCursor, label, LOCAL_TYPES, row, scratch64, STATE } from "../isa/locals.js";
import { type Operands, storedRegister } from "../isa/operands.js";
import { State, Stop } from "../layout.js";
import { block, br, brTable, type Code, expecting, loop, select, VOID, when } from "../../wasm/code.js";
import { i32, i64 } from "../../wasm/operators.js";
import { template } from "../../wasm/writer.js";
import { Exit } from "./blocks.js";
import { closeRecord, execute, type ExecutionOptions, isAllowed, setAddress } from "./execution.js";
import { LOG_JUMP } from "./jump-log.js";
import { Handler, Header, Row, ROW_BYTES } from "./listings.js";
import { callTo, isBackAt, jumpTo, loadCursor, RETURN_BUDGET, RETURN_IF_SPENT, routineModule } from "./routine.js";
import { setLastPc, setPc, Shared, stopFor, storeCursor } from "./routine.js";

const field = (index: number): Code => i32.load(4 * index, row.get);
const register = (index: number): ReturnType<typeof storedRegister> => storedRegister(field(index));

const OPERANDS: Operands = {
  rd: register(Row.rd),
  result: register(Row.rd).bits,
  rs1: register(Row.rs1),
  rs2: register(Row.rs2),
  rs3: register(Row.rs3),
  immediate: i64.extendS(field(Row.immediate)),
  offset: field(Row.immediate),
  pc: field(Row.pc),
  end: i64.extendU(field(Row.end)),
  restOfBlock: i64.extendU(field(Row.restOfBlock)),
  traceAt: { offset: 0, base: i32.add(eventCursor.get, field(Row.recordOffset)) },
  rounding: { found: i32.load(0, field(Row.roundingAddress)) },
};

/** By their options. Every program's memory has the same size, and a module depends on nothing else of it. */
const modules: Map<string, Buffer<ArrayBuffer>> = new Map();

/** A module of one routine, which runs a block from the row of its listing that its label points at. */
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
    brTable(field(Row.handler), names),
  );
  const rows = loop("next row", row.set(i32.add(row.get, i32.constant(ROW_BYTES))), cases);
  const body = [
    row.set(i32.sub(label.get, i32.constant(ROW_BYTES))),
    loadCursor(options),
    block("bad access", VOID, block("end", VOID, rows), endBlock(options)),
    i32.store(State.stoppedAt, STATE, field(Row.index)),
    stopFor(i32.constant(Stop.badAccess)),
  ];
  const module = routineModule(memory, Object.keys(Shared).length);
  module.add(LOCAL_TYPES, (code) => code.write(template(body)));
  return module.finish();
}

const NEXT_ROW = br("next row");
const endAt = (pc: Code): Code => [setPc(pc), br("end")];

function beginBlock({ tracing }: ExecutionOptions): Code {
  return [
    RETURN_IF_SPENT,
    when(expecting(false, i32.eqz(field(Header.runsLeft))), stopFor(i32.constant(Stop.hot))),
    i32.store(4 * Header.runsLeft, row.get, i32.sub(field(Header.runsLeft), i32.constant(1))),
    budget.set(i32.sub(budget.get, field(Header.length))),
    tracing ? i32.store(0, eventCursor.get, field(Header.id)) : [],
  ];
}

function handlerOf(definition: Definition, options: ExecutionOptions): Code {
  const { behaviour } = definition;
  const effect = execute(definition, OPERANDS, options);
  const relative = i64.add(i64.extendU(OPERANDS.pc), OPERANDS.immediate);
  switch (behaviour.form) {
    case "branch":
      return endAt(select(effect, relative, OPERANDS.end));
    case "jump":
      return [effect, endAt(relative)];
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

const exitIs = (exit: number): Code => i32.eq(field(Row.exit), i32.constant(exit));

function endBlock(options: ExecutionOptions): Code {
  const [end] = scratch64;
  const recordLength = i32.add(field(Row.recordOffset), i32.constant(4));
  const dispatch = jumpTo(Shared.dispatch, label.get);
  return [
    options.tracing ? closeRecord(i32.load(State.pc, STATE), OPERANDS.traceAt, recordLength) : [],
    storeCursor(options),
    setLastPc(OPERANDS.pc),
    when(i32.ltU(field(Row.exit), i32.constant(Exit.call)), dispatch),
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
