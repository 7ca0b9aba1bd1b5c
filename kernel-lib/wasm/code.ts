/** Names a block or loop; the nearest enclosing one of that name is meant. */
export type Label = string;

/** WebAssembly as a tree, so that instructions compose like expressions and branches name their targets. */
export type Code =
  | number
  | readonly Code[]
  | { readonly scope: Label; readonly body: Code }
  | { readonly depthOf: Label }
  | { readonly likely: boolean };

/** What the branch at this offset usually does. */
export interface Hint {
  offset: number;
  likely: boolean;
}

export const VOID = 0x40;
export const I32 = 0x7f;
export const I64 = 0x7e;
export const F32 = 0x7d;
export const F64 = 0x7c;

export type ValueType = typeof I32 | typeof I64 | typeof F32 | typeof F64;
type BlockType = ValueType | typeof VOID;

const END = 0x0b;

export function unsignedLeb(value: number): Code {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsignedLeb(value >>> 7)];
}

/** Exact for any whole number that a double holds. */
export function signedLeb(value: number): Code {
  const rest = Math.floor(value / 0x80);
  const low = value - rest * 0x80;
  return rest === (low & 0x40 ? -1 : 0) ? low : [low | 0x80, signedLeb(rest)];
}

/** Kept from one call to the next, since translation spends much of its time here. */
let output: Uint8Array = new Uint8Array(2 ** 16);

export function assemble(code: Code, hints: Hint[] = []): Uint8Array<ArrayBuffer> {
  const scopes: Label[] = [];
  let length = 0;
  const write = (byte: number): void => {
    if (length === output.length) output = Buffer.concat([output], 2 * length);
    output[length++] = byte;
  };
  const visit = (node: Code): void => {
    if (Array.isArray(node)) {
      for (let index = 0; index < node.length; index++) {
        const child: Code = node[index];
        if (typeof child === "number") write(child);
        else visit(child);
      }
    } else if (typeof node === "number") {
      write(node);
    } else if ("scope" in node) {
      scopes.push(node.scope);
      visit(node.body);
      scopes.pop();
    } else if ("depthOf" in node) {
      const index = scopes.lastIndexOf(node.depthOf);
      if (index < 0) throw new Error(`branch to "${node.depthOf}" from outside it`);
      visit(unsignedLeb(scopes.length - 1 - index));
    } else if ("likely" in node) {
      hints.push({ offset: length, likely: node.likely });
    }
  };
  visit(code);
  return new Uint8Array(output.subarray(0, length));
}

export const block = (label: Label, type: BlockType, ...body: Code[]): Code => [
  0x02,
  type,
  { scope: label, body },
  END,
];
export const loop = (label: Label, ...body: Code[]): Code => [0x03, VOID, { scope: label, body }, END];
export const when = (condition: Code, ...body: Code[]): Code => [condition, 0x04, VOID, { scope: "", body }, END];

/** Marks the condition of a branch, so that the compiler keeps the rare side out of the way and out of registers. */
export const expecting = (likely: boolean, condition: Code): Code => [condition, { likely }];

/** Evaluates only the side that is taken. */
export function choose(type: BlockType, condition: Code, whenTrue: Code, whenFalse: Code): Code {
  return [condition, 0x04, type, { scope: "", body: [whenTrue, 0x05, whenFalse] }, END];
}

/** Evaluates both sides, then the condition, and does not branch. */
export const select = (condition: Code, whenTrue: Code, whenFalse: Code): Code => [
  whenTrue,
  whenFalse,
  condition,
  0x1b,
];

export const br = (label: Label): Code => [0x0c, { depthOf: label }];
export const brIf = (label: Label, condition: Code): Code => [condition, 0x0d, { depthOf: label }];

/** An index past the end takes the last label. */
export function brTable(index: Code, labels: readonly Label[]): Code {
  return [index, 0x0e, unsignedLeb(labels.length - 1), labels.map((label) => ({ depthOf: label }))];
}

export const RETURN: Code = 0x0f;
export const drop = (value: Code): Code => [value, 0x1a];
export const call = (index: number, ...operands: Code[]): Code => [operands, 0x10, unsignedLeb(index)];
export const callIndirect = (type: number, slot: Code, ...operands: Code[]): Code => [operands, slot, 0x11, type, 0];

export interface Local {
  readonly type: ValueType;
  readonly get: Code;
  set(value: Code): Code;
  /** Sets the local and is its new value. */
  tee(value: Code): Code;
}

export function local(index: number, type: ValueType): Local {
  const encoded = unsignedLeb(index);
  return {
    type,
    get: [0x20, encoded],
    set: (value) => [value, 0x21, encoded],
    tee: (value) => [value, 0x22, encoded],
  };
}
