// Writes WebAssembly with ordinary-looking statements. A function that calls `when`, `hold` or `set` does nothing at
// the time: it adds code to the procedure being defined. So its own `if`s and loops cost nothing at run time, and every
// plain number in it becomes a constant.
import {
  block,
  br,
  brIf,
  call,
  choose,
  type Code,
  expecting,
  I32,
  type Local,
  local,
  loop,
  select,
  type ValueType,
  VOID,
} from "./code.js";
import { compileProcedure, type HostFunction, type Procedure } from "./module.js";
import { as32, codeAs, type IntegerType, type Operand, Value } from "./value.js";

export type { HostFunction };

interface Draft {
  locals: ValueType[];
  statements: Code[];
  loops: number;
  /** The locals that stand in for cells of memory while the procedure runs. */
  cached: Map<Variable, Local>;
  callees: HostFunction[];
}

let current: Draft | undefined;

function draft(): Draft {
  if (current === undefined) throw new Error("code can be generated only inside defineProcedure");
  return current;
}

export function newLocal(type: ValueType): Local {
  return local(draft().locals.push(type) - 1, type);
}

export const emit = (statement: Code): void => void draft().statements.push(statement);

function capture(body: () => void): Code {
  const outer = draft().statements;
  const inner: Code[] = (draft().statements = []);
  body();
  draft().statements = outer;
  return inner;
}

export class Variable extends Value {
  readonly assignment: (value: Code) => Code;

  constructor(type: IntegerType, read: () => Code, assignment: (value: Code) => Code) {
    super(type, read);
    this.assignment = assignment;
  }

  set(value: Operand): void {
    draft().statements.push(this.assignment(codeAs(this.type, value)));
  }

  add(amount: Operand): void {
    this.set(this.plus(amount));
  }
}

/** Evaluates a value here, once, into a new variable. */
export function hold(value: Value): Variable {
  const { get, set } = newLocal(value.type);
  const variable = new Variable(value.type, () => get, set);
  variable.set(value);
  return variable;
}

/** Calls a JavaScript function here, with an operand for each of its parameters, and holds its result. */
export function callHost(callee: HostFunction, ...operands: Operand[]): Value {
  const { callees } = draft();
  if (!callees.includes(callee)) callees.push(callee);
  return hold(new Value(I32, () => call(callees.indexOf(callee), ...operands.map((one) => codeAs(I32, one)))));
}

/** A cell of memory that each procedure loads on entry, keeps in a local, and stores on exit. */
export function inRegister(cell: Variable): Variable {
  const standIn = (): Local => {
    const { cached } = draft();
    const found = cached.get(cell) ?? newLocal(cell.type);
    cached.set(cell, found);
    return found;
  };
  return new Variable(
    cell.type,
    () => standIn().get,
    (value) => standIn().set(value),
  );
}

function extreme(first: Value, rest: readonly Operand[], beats: (a: Value, b: Value) => Value): Value {
  const { type } = first;
  const better = (a: Code, b: Code): Code => {
    const [left, right] = [newLocal(type), newLocal(type)];
    return select(
      beats(new Value(type, () => left.get), new Value(type, () => right.get)).code,
      left.tee(a),
      right.tee(b),
    );
  };
  return new Value(type, () => rest.reduce<Code>((best, other) => better(best, codeAs(type, other)), first.code));
}

export const max = (first: Value, ...rest: Operand[]): Value => extreme(first, rest, (a, b) => a.above(b));
export const min = (first: Value, ...rest: Operand[]): Value => extreme(first, rest, (a, b) => a.below(b));

export function when(condition: Value, then: () => void, otherwise: () => void = () => undefined): void {
  const statement = choose(VOID, condition.code, capture(then), capture(otherwise));
  draft().statements.push(statement);
}

/** For the condition of a `when`: it is almost always false, or almost always true. */
export const rarely = (condition: Value): Value => new Value(I32, () => expecting(false, condition.code));
export const usually = (condition: Value): Value => new Value(I32, () => expecting(true, condition.code));

/** Loops until the body's call of `leaveIf` says to stop. */
export function repeat(body: (leaveIf: (condition: Value) => void) => void): void {
  const exit = `exit ${draft().loops++}`;
  const leaveIf = (condition: Value): void => void draft().statements.push(brIf(exit, condition.code));
  const statement = block(
    exit,
    VOID,
    loop(
      "again",
      capture(() => body(leaveIf)),
      br("again"),
    ),
  );
  draft().statements.push(statement);
}

export function repeatWhile(condition: Value, body: () => void): void {
  when(condition, () => draft().statements.push(loop("again", capture(body), brIf("again", condition.code))));
}

/** Visits 0, 1 and so on, short of `count`. */
export function forEachBelow(count: Operand, visit: (index: Value) => void): void {
  const index = hold(as32(0));
  repeatWhile(index.below(count), () => {
    visit(index);
    index.add(1);
  });
}

export function defineProcedure(memory: WebAssembly.Memory, body: (argument: Value) => void): Procedure {
  const { locals, cached, statements, callees }: Draft = (current = {
    locals: [I32],
    statements: [],
    loops: 0,
    cached: new Map(),
    callees: [],
  });
  try {
    body(new Value(I32, () => local(0, I32).get));
  } finally {
    current = undefined;
  }
  const loads = [...cached].map(([cell, standIn]) => standIn.set(cell.code));
  const stores = [...cached].map(([cell, standIn]) => cell.assignment(standIn.get));
  return compileProcedure(locals, [loads, statements, stores], memory, callees);
}
