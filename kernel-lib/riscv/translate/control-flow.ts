import { label } from "../isa/locals.js";
import { block, br, brTable, type Code, type Label, loop, VOID, when } from "../../wasm/code.js";
import { i32 } from "../../wasm/operators.js";

/** A range of nodes, both ends included. */
interface Span {
  readonly first: number;
  last: number;
}

const before = (node: number): Label => `before ${node}`;
const repeat = (node: number): Label => `repeat ${node}`;
const contains = ({ first, last }: Span, node: number): boolean => first <= node && node <= last;

/**
 * Fits any control-flow graph into WebAssembly's nested blocks and loops, keeping the nodes in order. A forward edge
 * leaves a block and a backward edge repeats a loop. Any node can be started at: the function and each loop begin
 * with a test of `label`.
 */
export class ControlFlow {
  readonly #edges: readonly (readonly number[])[];
  /** Outermost first. */
  readonly #loops: readonly Span[];

  constructor(edges: readonly (readonly number[])[]) {
    this.#edges = edges;
    this.#loops = findLoops(edges);
  }

  goTo(from: number, to: number): Code {
    const entered = this.#loops.find((span) => span.first > from && contains(span, to));
    if (to > from && entered === undefined) return br(before(to));
    return [label.set(i32.constant(to)), br(to <= from ? repeat(to) : before(entered?.first ?? to))];
  }

  /** Lays out all the nodes. The code of each must end in a branch. */
  arrange(codeOf: (node: number) => Code): Code {
    return this.#arrangeSpan({ first: 0, last: this.#edges.length - 1 }, undefined, codeOf);
  }

  #arrangeSpan(span: Span, ownLoop: Span | undefined, codeOf: (node: number) => Code): Code {
    const parts: { first: number; code: Code }[] = [];
    const routes: Label[] = [];
    for (let node = span.first; node <= span.last;) {
      const inner = this.#loops.find((candidate) => candidate.first === node && candidate !== ownLoop);
      parts.push({
        first: node,
        code: inner ? loop(repeat(node), this.#arrangeSpan(inner, inner, codeOf)) : codeOf(node),
      });
      const route = before(node);
      for (const last = inner?.last ?? node; node <= last; node++) routes.push(route);
    }
    const offset = i32.sub(label.get, i32.constant(span.first));
    const dispatch = routes.length > 1 ? when(offset, brTable(offset, routes)) : [];
    return parts.reduce<Code>((earlier, { first, code }) => [block(before(first), VOID, earlier), code], dispatch);
  }
}

/** One span for each target of a backward edge, stretched until any two are nested or apart. */
function findLoops(edges: readonly (readonly number[])[]): Span[] {
  const lastSource = new Map<number, number>();
  edges.forEach((targets, from) => {
    for (const to of targets) if (to <= from) lastSource.set(to, from);
  });
  const loops = [...lastSource].map(([first, last]) => ({ first, last })).sort((a, b) => a.first - b.first);
  loops.forEach((outer, index) => {
    for (const inner of loops.slice(index + 1))
      if (inner.first <= outer.last) outer.last = Math.max(outer.last, inner.last);
  });
  return loops;
}
