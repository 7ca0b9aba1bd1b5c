// A TypeDoc plugin that lists each export once, on the page of the entry point to take it from.
import { readFileSync } from "node:fs";
import { Comment, Converter, ReflectionKind } from "typedoc";
import { MarkdownPageEvent } from "typedoc-plugin-markdown";

const INTRODUCTION = `A page for each place to import from. \`npm run docs\` writes these pages from the doc comments.

In the examples, \`run\` is what \`record\` gave, \`runs\` what \`recordAll\` gave, \`profile\` one from \`hlsProfiles\`, \`subjects\` what \`hlsSubjects\` gave, and \`aq\` Arquero.`;

/** The root is converted last, so what it shares with another entry point is a reference. The old names are left out. */
function listOnce({ project }) {
  const root = project.getChildByName(["phaselab"]);
  const ownNames = new Set(readFileSync("kernel-lib/index.ts", "utf8").match(/(?<=^export .*)\w+(?=.* from )/gm));
  for (const reference of root.getChildrenByKind(ReflectionKind.Reference)) {
    const target = reference.getTargetReflection();
    project.removeReflection(reference);
    if (!ownNames.has(reference.name)) continue;
    target.parent.removeChild(target);
    target.parent = root;
    root.addChild(target);
  }
  project.comment = new Comment([{ kind: "text", text: INTRODUCTION }]);
}

/** A run of the sections that spell a signature out again, up to any other heading or a rule. */
const SIGNATURE_SECTIONS = /(?:^#+ (?:Type Parameters|Parameters|Returns)\n(?:(?!#|<a |\*\*\*).*\n)*)+/gm;

/** Cuts those sections down to what the signature lacks: descriptions, and links to its types. */
function linksOnly(sections) {
  if (sections.includes("| Description |")) return sections;
  const links = [...new Set(sections.match(/\[`\w+`\]\((?!#api-type-parameter)[^)]+\)/g))];
  return links.length > 0 ? `Types: ${links.join(", ")}.\n\n` : "";
}

function shorten(page) {
  page.contents = `${page.contents}\n`
    .replace(SIGNATURE_SECTIONS, linksOnly)
    .replace(/^#+ Examples?\n\n/gm, "Example:\n\n")
    .replace(/^(#+ (Properties|Call Signature|Get Signature)|\*\*\*)\n\n/gm, "")
    .replace(/^#+ (Extends|Extended by)\n\n(- .*\n)+\n/gm, "") // a type's table has its inherited fields too
    .replace(/<a id="[^"]*"><\/a>( |\n\n(?!### ))| +$/gm, "") // only the exports themselves are linked to
    .replace(/\n+$/, "\n");
}

export function load(app) {
  app.renderer.on(MarkdownPageEvent.END, shorten);
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, listOnce);
}
