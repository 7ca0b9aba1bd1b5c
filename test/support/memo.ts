/** Budgets that use a memo from the first instruction on, and never. */
const budget = (allowsMemo: boolean) => ({
  allowsMemo,
  misses: 0,
  timedByCore() {},
  timedByMemo(_: number, misses: number) {
    this.misses += misses;
  },
});

export const always = () => budget(true);
export const never = () => budget(false);
