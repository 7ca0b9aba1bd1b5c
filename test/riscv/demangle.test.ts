import { expect, test } from "vitest";
import { demangled, shortName } from "../../kernel-lib/riscv/demangle.js";

test.each([
  ["_Z3BFSRK5Graphi", "BFS(Graph const&, int)", "BFS"],
  ["_Z3bfsi.constprop.0", "bfs(int) [clone .constprop.0]", "bfs"],
  ["_ZNK5Graph4sizeEv", "Graph::size() const", "Graph::size"],
  ["_ZN12_GLOBAL__N_14walkEv", "(anonymous namespace)::walk()", "(anonymous namespace)::walk"],
  ["_ZN3BoxIiEclEv", "Box<int>::operator()()", "Box::operator()"],
  ["_ZlsR3Outi", "operator<<(Out&, int)", "operator<<"],
  ["_Z4nameB5cxx11v", "name[abi:cxx11]()", "name"],
  ["_ZN4core3fmt5write17h0123456789abcdefE", "core::fmt::write", "core::fmt::write"],
  ["_RNvCs1234_7mycrate3foo", "mycrate::foo", "mycrate::foo"],
])("%s is %s", (symbol, name, short) => {
  expect(demangled(symbol)).toBe(name);
  expect(shortName(name)).toBe(short);
});

test.each(["f", "main", "_IO_puts", "__libc_start_main", "_Zebra", "_Run", "walk.part.0", "main.(*T).f"])(
  "%s is not mangled, and stays as it is",
  (symbol) => expect(shortName(demangled(symbol))).toBe(symbol),
);
