import { type Loop, spacedCuts } from "../../model/loops.js";
import type { Execution } from "./execution.js";

interface Node {
  readonly executions: Execution[];
  readonly inner: Map<string, Node>;
}

const newNode = (): Node => ({ executions: [], inner: new Map() });

/** Nests executions by when they ran, and merges those of the same code at the same place in the nest. */
export function nest(executions: readonly Execution[], grain: number): Loop[] {
  const root = { key: "", node: newNode(), end: Infinity };
  const open = [root];
  // Of two that start and end together, the one that was reported later is the outer.
  const outerFirst = executions.toReversed().sort((a, b) => a.start - b.start || b.end - a.end);
  for (const execution of outerFirst) {
    while (open[open.length - 1].end <= execution.start) open.pop();
    const parent = open[open.length - 1];
    const key = `${execution.kind} ${execution.address}`;
    const end = Math.min(execution.end, parent.end);
    // Recursion runs a loop inside itself. Only the outermost counts, or the nest would be as deep as the stack.
    if (end - execution.start < grain || open.some((outer) => outer.key === key)) continue;
    const node = parent.node.inner.get(key) ?? newNode();
    parent.node.inner.set(key, node);
    node.executions.push({ ...execution, end });
    open.push({ key, node, end });
  }
  return loopsIn(root.node, grain);
}

function loopsIn(parent: Node, grain: number): Loop[] {
  return [...parent.inner.values()].map((node) => {
    const { executions } = node;
    return {
      kind: executions[0].kind,
      address: executions[0].address,
      instructions: executions.reduce((total, { start, end }) => total + end - start, 0),
      iterations: executions.reduce((total, { iterations }) => total + iterations, 0),
      starts: Float64Array.from(executions, ({ start }) => start),
      ends: Float64Array.from(executions, ({ end }) => end),
      cuts: Float64Array.from(executions.flatMap(({ start, end, marks }) => spacedCuts(start, end, marks, grain))),
      inner: loopsIn(node, grain),
    };
  });
}
