import type { Instruction } from "../isa/definition.js";
import { destinationOffset, sourceOffset } from "../isa/operands.js";
import type { CodeWriter } from "../../wasm/writer.js";
import type { DecodedBlock } from "./blocks.js";
import type { ExecutionOptions } from "./execution.js";
import { Forwarding, isUsedLater } from "./forwarding.js";
import { Hole, HOLES, type InstructionTemplate, InstructionTemplates, Result } from "./instruction-templates.js";

/** Writes what a block's instructions do, apart from transferring control. */
export class BlockTranslator {
  /** The indices of the last block's checked accesses. Each has left an `if` open, which is entered if all is well. */
  readonly checks: number[] = [];
  /** Where the next word goes in the last block's record of events. */
  recordOffset: number = 0;
  readonly #templates: InstructionTemplates;
  readonly #forwarding: Forwarding = new Forwarding();
  readonly #values: Float64Array = new Float64Array(HOLES);
  /** For each base register: the last access that a check has covered. */
  readonly #checkedUpTo: Int8Array = new Int8Array(32);

  constructor(options: ExecutionOptions) {
    this.#templates = new InstructionTemplates(options);
  }

  write(code: CodeWriter, { pc, instructions }: DecodedBlock, residents: readonly number[]): void {
    const values = this.#values;
    this.#forwarding.residents = residents;
    this.#forwarding.startBlock();
    this.#checkedUpTo.fill(-1);
    this.checks.length = 0;
    this.recordOffset = 4;
    for (let index = 0; index < instructions.length; index++) {
      const { definition, bytes, immediate } = instructions[index];
      values[Hole.immediate] = immediate;
      values[Hole.pc] = pc;
      values[Hole.end] = pc += bytes;
      values[Hole.restOfBlock] = instructions.length - index;
      const template = this.#placeOperands(instructions, index);
      if (definition.behaviour.form === "access") this.#prepareAccess(code, template, instructions, index);
      code.fill(template.effect, values);
    }
  }

  #placeOperands(instructions: readonly Instruction[], index: number): InstructionTemplate {
    const instruction = instructions[index];
    const { definition, rd, rs1, rs2, rs3 } = instruction;
    const { places, locals, residents } = this.#forwarding;
    const values = this.#values;
    // A load's value may be traced, whatever its register.
    const unused = rd === 0 && definition.kind !== "load" ? Result.dropped : Result.stored;
    const result = residents.includes(rd) || isUsedLater(instructions, index) ? Result.forwarded : unused;
    const template = this.#templates.of(instruction, places[rs1], places[rs2], places[rs3], result);
    values[Hole.rs1] = sourceOffset(rs1);
    values[Hole.rs1 + 1] = locals[rs1];
    values[Hole.rs2] = sourceOffset(rs2);
    values[Hole.rs2 + 1] = locals[rs2];
    values[Hole.rs3] = sourceOffset(rs3);
    values[Hole.rs3 + 1] = locals[rs3];
    values[Hole.rd] = destinationOffset(rd);
    values[Hole.rd + 1] = this.#forwarding.write(rd, template.view);
    return template;
  }

  #prepareAccess(
    code: CodeWriter,
    template: InstructionTemplate,
    instructions: readonly Instruction[],
    index: number,
  ): void {
    const { definition, rs1 } = instructions[index];
    this.#values[Hole.recordOffset] = this.recordOffset;
    this.recordOffset += 4;
    if (index <= this.#checkedUpTo[rs1] && definition.kind !== "atomic") code.fill(template.address, this.#values);
    else this.#check(code, template, instructions, index);
  }

  /** Offsets span less than a page, so the lowest and the highest answer for all accesses from one value of a base. */
  #check(code: CodeWriter, template: InstructionTemplate, instructions: readonly Instruction[], index: number): void {
    const { rs1: base, immediate: own } = instructions[index];
    let lowest = own;
    let highest = own;
    let writes = false;
    for (let later = index; later < instructions.length; later++) {
      const { definition, rd, rs1, immediate } = instructions[later];
      if (definition.behaviour.form === "access" && rs1 === base) {
        lowest = Math.min(lowest, immediate);
        highest = Math.max(highest, immediate);
        writes ||= definition.behaviour.writes;
        this.#checkedUpTo[base] = later;
      }
      if (rd === base) break;
    }
    let distances = 0;
    if (lowest < own) this.#values[Hole.distances + distances++] = lowest - own;
    if (highest > own) this.#values[Hole.distances + distances++] = highest - own;
    code.fill(template.check(writes, distances), this.#values);
    code.open("if");
    this.checks.push(index);
  }
}
