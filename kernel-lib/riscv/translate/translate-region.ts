import { budget, scratch64, STATE } from "../isa/locals.js";
import type { Operands } from "../isa/operands.js";
import { State } from "../layout.js";
import { br, type Code, expecting, when } from "../../wasm/code.js";
import { i32, i64 } from "../../wasm/operators.js";
import type { DecodedBlock } from "./blocks.js";
import { ControlFlow } from "./control-flow.js";
import { asFunction, execute, type ExecutionOptions, jumpTarget, LEAVE, passWords, traceWord } from "./execution.js";
import { Forwarding } from "./forwarding.js";
import { successors } from "./region.js";

/**
 * One function for a region, whose argument is the index of the block to start at. It takes each block's length from
 * the budget, and looks at the budget only on backward branches, so it overruns by at most the length of the region.
 */
export function translateRegion(blocks: readonly DecodedBlock[], options: ExecutionOptions): Code {
  const nodeAt = new Map(blocks.map(({ pc }, node) => [pc, node]));
  const flow = new ControlFlow(blocks.map((source) => successors(source).flatMap((pc) => nodeAt.get(pc) ?? [])));
  const outOfBudget = expecting(false, i32.leS(budget.get, i32.constant(0)));

  const arranged = flow.arrange((from) =>
    translateBlock(blocks[from], options, (pc) => {
      const to = nodeAt.get(pc);
      if (to === undefined) return undefined;
      return [to <= from ? when(outOfBudget, setPc(i64.constant(pc)), br(LEAVE)) : [], flow.goTo(from, to)];
    }),
  );
  return asFunction(arranged, options);
}

const setPc = (value: Code): Code => i64.store(State.pc, STATE, value);

function translateBlock(
  source: DecodedBlock,
  options: ExecutionOptions,
  branchWithin: (pc: number) => Code | undefined,
): Code {
  const { id, instructions, last, end } = source;
  const forwarding = new Forwarding(instructions);
  let operands!: Operands;
  let words = 1;
  const body = [
    budget.set(i32.add(budget.get, i32.constant(-instructions.length))),
    options.tracing ? traceWord(0, i32.constant(id)) : [],
    instructions.map(({ definition }, index) => {
      const word = definition.behaviour.form === "access" ? words++ : words;
      return execute(definition, (operands = forwarding.operandsOf(index)), word, options);
    }),
  ];

  const closeRecord = (next: Code): Code => (options.tracing ? [traceWord(words, next), passWords(words + 1)] : []);
  const leaveFor = (pc: Code): Code => [
    closeRecord(i32.wrap(pc)),
    setPc(pc),
    i32.store(State.lastPc, STATE, operands.pc),
    br(LEAVE),
  ];
  const goTo = (pc: number): Code => {
    const within = successors(source).includes(pc) ? branchWithin(pc) : undefined;
    return within === undefined ? leaveFor(i64.constant(pc)) : [closeRecord(i32.constant(pc)), within];
  };
  const link = last.rd === 0 ? [] : operands.rd.set("bits", i64.constant(end));

  const { behaviour } = last.definition;
  const [target] = scratch64;
  switch (behaviour.form) {
    case "branch":
      return [body, when(behaviour.taken(operands), goTo(last.pc + last.immediate)), goTo(end)];
    case "jump":
      return [body, link, goTo(last.pc + last.immediate)];
    case "jumpRegister":
      return [body, target.set(jumpTarget(operands)), link, leaveFor(target.get)];
    case "stop":
      return [body, i32.store(State.stop, STATE, i32.constant(behaviour.reason)), leaveFor(i64.constant(end))];
    default:
      return [body, goTo(end)];
  }
}
