// A TypeDoc plugin that gives the API reference a short page for each subject. An export's file decides its subject.
import { Comment, Converter, DeclarationReflection, ReflectionKind } from "typedoc";
import { MarkdownPageEvent } from "typedoc-plugin-markdown";

/** Name, summary, and the files under kernel-lib/ that belong to it. The first that matches is taken. */
const SUBJECTS = [
  ["Programs", "Choosing what to run.", /^(programs\/|experiments\/execute)/],
  ["Machines", "Describing a processor.", /^timing\//],
  [
    "Simulating",
    "Full runs, their counters over time, and CPI stacks.",
    /^(executors\/|experiments\/(record|timeline|cpi-stacks|by-scale)|model\/(counters|cpi-stack|recording))/,
  ],
  [
    "Sampling",
    "Running and scoring a sampler, and writing your own.",
    /^(experiments\/(sample|score|drive|trials|wall-clock|points)|model\/(sampler|target)|samplers\/measuring)/,
  ],
  ["Methods", "The bundled samplers, and their steps.", /^samplers\//],
  ["Profiles", "A program's vectors, loops and loads.", /^(experiments\/(profiles|loop-tree)|model\/)/],
  ["Sweeps", "Comparing many designs.", /^experiments\/sweep\//],
  ["HLS", "Statistical simulation.", /^(hls\/|experiments\/hls)/],
  ["Files", "Reading and writing other tools' files.", /^(formats\/|experiments\/files\/|base\/)/],
  ["Statistics", "Random numbers, intervals and fits.", /^stats\//],
  ["Display", "Tables, charts and text in a notebook.", /^(display|notebook)\//],
  ["Papers", "The papers' numbers and claims, and their published recordings.", /^experiments\/(papers|published)\//],
];

const INTRODUCTION = `Everything that \`import … from "phaselab"\` gives. \`npm run docs\` writes these pages from the doc comments.

In the examples, \`run\` is what \`record\` gave, \`runs\` what \`recordAll\` gave, \`profile\` one from \`hlsProfiles\`, \`subjects\` what \`hlsSubjects\` gave, and \`aq\` Arquero.`;

const comment = (text) => new Comment([{ kind: "text", text }]);

function sortIntoSubjects({ project }) {
  const exported = [...project.children];
  const pages = SUBJECTS.map(([name, summary, files]) => {
    const page = new DeclarationReflection(name, ReflectionKind.Module, project);
    page.comment = comment(summary);
    project.registerReflection(page, undefined, undefined);
    project.addChild(page);
    return { page, files };
  });
  for (const item of exported) {
    const file = project.getSymbolIdFromReflection(item).packagePath.replace("kernel-lib/", "");
    const subject = pages.find(({ files }) => files.test(file));
    if (!subject) throw new Error(`${item.name} is in ${file}, which has no subject in .ci/api-reference.js`);
    project.removeChild(item);
    item.parent = subject.page;
    subject.page.addChild(item);
  }
  project.comment = comment(INTRODUCTION);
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
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, sortIntoSubjects);
}
