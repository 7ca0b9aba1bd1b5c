const verdict = (target, met) => `${target}: ${met ? "met" : "missed"}`;

export const atLeast = (target, value) => verdict(`at least ${target}`, value >= target);
export const atMost = (target, value) => verdict(`at most ${target}`, value <= target);
export const under = (target, value) => verdict(`under ${target}`, value < target);
