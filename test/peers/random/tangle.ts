// Programs with random control flow.
import { EXIT, writeOut } from "../toolchain.js";
import { Dice, times } from "./dice.js";
import { BRANCHES } from "./mnemonics.js";

export interface TangleShape {
  functions: number;
  /** In each function. */
  blocks: number;
  /** How many blocks away a branch may go. */
  reach: number;
  /** How many times the functions are called from the top. */
  calls: number;
}

/**
 * Functions whose blocks branch anywhere, so that loops overlap and are entered in the middle. s0 is a random number
 * generator that decides the branches, s1 a hash of the path, and s2 the fuel that all but a forward branch needs.
 */
export function randomTangle(seed: number, { functions, blocks, reach, calls }: TangleShape): string[] {
  const dice = new Dice(seed);
  const withFuel = (code: string) => `addi s2, s2, -1; bltz s2, 9f; ${code}; 9:`;
  const work = () => `${dice.pick(["add", "xor", "sub"])} ${times(3, () => `a${dice.between(0, 7)}`).join(", ")}`;

  const block = (owner: number, index: number) => {
    const label = (target: number) => `block_${owner}_${target}`;
    const near = () => dice.between(Math.max(0, index - reach), Math.min(blocks, index + reach));
    const toNear = (jump: string) => {
      const target = near();
      return target > index ? `${jump} ${label(target)}` : withFuel(`${jump} ${label(target)}`);
    };
    const branch = () => toNear(`srai t0, s0, 62; ${dice.pick(BRANCHES)} t0, s4,`);
    const callee = () => `function_${dice.between(0, functions - 1)}`;
    const table = () =>
      `.pushsection .rodata; .balign 8; 8: .dword ${times(4, () => label(near())).join(", ")}; .popsection; ` +
      "lla t1, 8b; srli t0, s0, 62; slli t0, t0, 3; add t1, t1, t0; ld t1, 0(t1); jr t1";
    const ending = dice.pick([
      ...times(8, () => branch),
      () => "",
      () => toNear("j"),
      () => withFuel(table()),
      () => withFuel(dice.pick([`jal ${callee()}`, `lla t1, ${callee()}; jalr t1`])),
    ]);
    return [
      `${label(index)}: mul s0, s0, s3; addi s0, s0, ${2 * dice.between(0, 1000) + 1}`,
      `mul s1, s1, s3; add s1, s1, a${dice.between(0, 7)}; xor a${dice.between(0, 7)}, s0, s1`,
      ...times(dice.chance(0.03) ? 100 : dice.between(0, 3), work),
      ending(),
    ];
  };

  return [
    `li s0, ${seed}; li s1, 0; li s3, 6364136223846793005; li s4, 1; li s5, ${calls}`,
    ...times(8, (index) => `li a${index}, ${index}`),
    "again:",
    ...times(functions, (owner) => `li s2, ${blocks * 4}; call function_${owner}`),
    "addi s5, s5, -1; bnez s5, again",
    "lla t0, output; sd s0, 0(t0); sd s1, 8(t0)",
    ...writeOut("output", "end"),
    EXIT,
    ".option rvc",
    ...times(functions, (owner) => [
      `function_${owner}: addi sp, sp, -16; sd ra, 0(sp)`,
      ...times(blocks, (index) => block(owner, index)).flat(),
      `block_${owner}_${blocks}: ld ra, 0(sp); addi sp, sp, 16; ret`,
    ]).flat(),
    ".data; output: .skip 16; end:",
  ];
}
