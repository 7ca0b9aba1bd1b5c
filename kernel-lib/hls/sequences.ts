import type { HlsBlock } from "./profile.js";

/** What blocks that look alike have in common: their kinds of instruction, in order. */
export const sequenceOf = ({ kinds }: Pick<HlsBlock, "kinds">): string => kinds.join();
