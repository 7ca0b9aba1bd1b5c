import { hold, type Variable, when } from "../wasm/builder.js";
import type { Value } from "../wasm/value.js";
import { accessTimer, type Assembly } from "./assembly.js";

/** Generates the loop that takes each instruction through the core. */
export function detailLoop(assembly: Assembly, instructions: Value): void {
  const { walker, core, accountant, ledger, totals } = assembly;
  const { stream, hierarchy } = walker;
  const { operation } = stream;
  const completed = hold(core.committed);

  const access = (): void => {
    const address = stream.nextWord();
    const lookUp = (cycle: Variable): void => {
      const timer = accessTimer(assembly, "data", cycle, core.fetched);
      hierarchy.accessData(address, operation.writes.and(1), timer, operation.pc);
    };
    const heldBack = accountant && ((cycles: Value): void => accountant.heldBack(operation, cycles));
    completed.set(core.access(operation, address, lookUp, { heldBack }));
    ledger?.accessed();
  };
  const pass = (): void => {
    core.fetch(operation);
    when(operation.accessBytes, access, () => completed.set(core.compute(operation)));
    accountant?.committed(operation);
  };

  totals.cycles.set(totals.cycles.minus(core.committed));
  core.robCycles.set(0);
  walker.walk(instructions, {
    code(fetch) {
      ledger?.turnToNext();
      core.fetch(operation);
      core.awaitCode((cycle) => fetch(accessTimer(assembly, "code", cycle, core.fetched)));
    },
    stretch: ({ length }) => stream.eachOperation(length, ledger ? () => ledger.follow(pass) : pass),
    passage: core,
    resolved(taken, mispredicted) {
      core.redirect(taken, mispredicted, completed);
      accountant?.resolved(mispredicted);
      ledger?.resolved();
    },
  });
  totals.cycles.add(core.committed);
  totals.robCycles.add(core.robCycles);
}
