import { showTable } from "../../display/table.js";
import { showText } from "../../display/text.js";
import { thinningEffect } from "./effect.js";
import type { ChosenPrograms } from "./programs.js";

/**
 * Shows how far thinning moves a paper's headline, as the table "thinning", or says that these recordings are whole.
 *
 * @example showThinning("pgss", choosePrograms("pgss", { scale: "published", programs: [] }));
 */
export function showThinning(paper: string, { isPublished }: ChosenPrograms): void {
  if (isPublished) showTable(thinningEffect(paper), { name: "thinning", numbers: ",.3~r" });
  else showText("These recordings were simulated here, and are whole.");
}
