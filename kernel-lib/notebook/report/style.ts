/** The stylesheet of every report. It uses only fonts that are already on the reader's machine. */
export const style: string = `
:root {
  color-scheme: only light;
  --ink: #1c1c1c; --faint: #616161; --line: #dcdcdc; --wash: #f6f6f3;
  --blue: #005a8e; --red: #a63a00; --green: #00684c;
  --sans: system-ui, "Segoe UI", Helvetica, Arial, sans-serif;
}
* { box-sizing: border-box; }
body {
  margin: 0; color: var(--ink); background: white; overflow-wrap: break-word; text-size-adjust: 100%;
  font: 1.0625rem/1.55 Charter, "Bitstream Charter", "Sitka Text", Cambria, Georgia, serif;
}
main { max-width: 50rem; margin: 0 auto; padding: 3rem 1.25rem 5rem; }
h1, h2, h3, h4 { line-height: 1.2; break-after: avoid; }
h1 { font-size: 2.1rem; margin: 0 0 1.25rem; }
h2 { font-size: 1.4rem; margin: 2.5rem 0 0.75rem; }
h3 { font-size: 1.1rem; margin: 1.75rem 0 0.5rem; }
a { color: var(--blue); text-decoration: none; }
a:hover { text-decoration: underline; }
blockquote { margin: 1rem 0; padding-left: 1rem; border-left: 3px solid var(--line); color: var(--faint); }
.aside { font: 0.8rem/1.4 var(--sans); color: var(--faint); }

:root:not(.scripted) :is(.needs-script, .controls), .scripted .unscripted { display: none; }
[id] { scroll-margin-top: 1rem; }

.summary { margin-bottom: 2rem; padding-bottom: 1.5rem; border-bottom: 1px solid var(--line); }
.summary h1 { margin-bottom: 0.6rem; }
.question { max-width: 58rem; margin: 0 0 1.5rem; font-size: 1.3rem; line-height: 1.35; color: #444; }
.findings { margin: 0 0 1.1rem; padding: 0; list-style: none; line-height: 1.45; }
.findings li { padding: 0.65rem 0; border-top: 1px solid var(--line); }
.findings li:first-child { border-top: 2px solid var(--ink); }
.summary figure { margin-bottom: 0; }
.verdicts { display: block; max-width: 26rem; font: 0.88rem/1.4 var(--sans); color: var(--ink); }
.verdicts b { font-weight: 600; white-space: nowrap; }
.shares { display: flex; gap: 2px; margin-bottom: 0.35rem; print-color-adjust: exact; }
.shares i:is([data-verdict="needs a larger scale"], [data-verdict="not tested"]) { color: #b8b8b8; }
.shares i { height: 6px; background: currentColor; }
@media screen and (min-width: 66rem) {
  .illustrated { --breadth: min(76rem, 100vw - 5rem); width: var(--breadth); margin-left: calc((100% - var(--breadth)) / 2); }
  .illustrated .answer { display: flex; gap: 2.75rem; align-items: start; }
  .illustrated .answer > div { flex: 1 0 21rem; }
  .illustrated figure { flex: 0 1 var(--width, 40rem); min-width: 0; margin: 0; }
}

nav { margin: 2rem 0; padding: 0.8rem 0; border-block: 1px solid var(--line); font: 0.82rem/1.35 var(--sans); }
nav ul { margin: 0.3rem 0 0; padding: 0; list-style: none; columns: 14rem; column-gap: 1.5rem; }
nav li { padding-block: 0.2rem; break-inside: avoid; }
nav .depth-3 { padding-left: 1rem; }

math { font-family: "Cambria Math", "STIX Two Math", "Latin Modern Math", "DejaVu Math TeX Gyre", math; }
.equation { display: block; margin: 1rem 0; padding: 0.2rem 0; overflow: auto hidden; }
mtd.tml-left { text-align: left; text-align: -webkit-left; }
mtd.tml-right { text-align: right; text-align: -webkit-right; }
.bad-maths { color: var(--red); }

code, pre { font-family: ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; }
code { font-size: 0.85em; }
pre { margin: 0.5rem 0 1rem; padding: 0.7rem 0.9rem; background: var(--wash); font-size: 0.78rem; overflow-x: auto; }
pre code { font-size: inherit; }
pre.printed, pre.warning { background: none; border-left: 3px solid var(--line); }
pre.warning { border-color: #e69f00; white-space: pre-wrap; }
.error { padding: 0.7rem 0.9rem; background: #fdf1ea; border-left: 3px solid var(--red); white-space: pre-wrap; }
details { margin: 0.5rem 0; }
summary { width: fit-content; font: 0.78rem/1.8 var(--sans); color: var(--faint); cursor: pointer; }
.hljs-keyword, .hljs-literal { color: #882255; }
.hljs-string, .hljs-regexp { color: var(--green); }
.hljs-number { color: var(--red); }
.hljs-title, .hljs-built_in { color: var(--blue); }
.hljs-subst { color: var(--ink); }
.hljs-comment { color: var(--faint); font-style: italic; }

figure { margin: 1.25rem 0; break-inside: avoid; }
.wide { margin: 1.25rem 0; overflow-x: auto; }
figure > .wide > svg, .live > svg, img { display: block; max-width: 100%; height: auto; margin: 0 auto; }
/* With no scripts, a phone scrolls a wide chart, as shrinking it further would make its labels too small to read. */
figure > .wide > svg, .live > svg { min-width: calc(0.6 * var(--width)); }
/* The headline is seen whole, legend and all. */
.summary :is(.wide, .live) > svg { min-width: 0; }
figure > .wide { margin: 0; }
.live + svg { display: none !important; }
.scripted [data-wide] :is(.wide, .live) > svg { min-width: 0; }
figcaption { display: flex; flex-wrap: wrap; gap: 0 1rem; align-items: baseline; }
figcaption, .controls { max-width: max(var(--width, 100%), 24rem); margin-inline: auto; }
figcaption > span { margin-left: auto; }
figcaption > span > * { margin-left: 0.5em; padding: 0.3em 0; border: 0; background: none; color: var(--blue); font: inherit; cursor: pointer; }
.controls {
  display: flex; flex-wrap: wrap; gap: 0.3rem 1.5rem; min-width: 0; margin-bottom: 0.4rem; padding: 0.4rem 0.7rem;
  border: 0; border-radius: 4px; background: var(--wash); font: 0.82rem/1.3 var(--sans);
}
.controls:disabled { opacity: 0.5; }
.controls label { display: flex; gap: 0.5rem; align-items: center; max-width: 100%; min-height: 1.75rem; }
.controls label > span { color: var(--faint); }
.controls :is(input, select) { min-width: 0; margin: 0; font: inherit; color: inherit; accent-color: var(--blue); }
.controls select { padding: 0.2rem 0.3rem; border: 1px solid #8c8c8c; border-radius: 3px; background: white; }
.controls [type="range"] { width: 10rem; height: 1.75rem; cursor: pointer; }
.controls output { flex: none; font-weight: 600; font-variant-numeric: tabular-nums; }
.tooltips rect { fill: transparent; }
:root:not(.scripted) .tooltips rect:hover { stroke: var(--ink); }
.pointed { position: absolute; border-radius: 4px; outline: 1.5px solid var(--ink); pointer-events: none; }
[role="tooltip"] {
  position: absolute; width: max-content; max-width: 90vw; padding: 0.3rem 0.5rem; border: 1px solid var(--line);
  background: white; font: 0.78rem/1.4 var(--sans); white-space: pre-line; pointer-events: none;
}

table { margin: 0 auto; border-collapse: collapse; font: 0.85rem/1.4 var(--sans); font-variant-numeric: tabular-nums; }
caption { padding-bottom: 0.5rem; font-weight: 600; text-align: left; }
th, td { padding: 0.28rem 0.65rem; vertical-align: top; }
th { font-weight: 600; vertical-align: bottom; }
th:not([align]) { text-align: left; }
td[align="right"] { white-space: nowrap; }
thead { border-top: 1.5px solid var(--ink); border-bottom: 1px solid var(--ink); }
tbody { border-bottom: 1.5px solid var(--ink); }
tfoot { color: var(--faint); }
tr { break-inside: avoid; }

.claims { width: 100%; margin: 1.25rem 0; }
.claims td { padding-block: 0.5rem; border-top: 1px solid var(--line); }
.claims td:first-child { width: 50%; }
.claims small { display: block; margin-top: 0.15rem; color: var(--faint); }
[data-verdict="holds"] { color: var(--green); }
[data-verdict="differs"] { color: var(--red); }
[data-verdict="needs a larger scale"], [data-verdict="not tested"] { color: var(--faint); }
.evidence { white-space: nowrap; }
td[data-verdict], .tabled tbody td:first-child { font-weight: 600; }
.tabled table { width: 100%; font-size: 0.95rem; }
.tabled td { padding-block: 0.5rem; }
.tabled .findings li:first-child { border-top: 0; }
.up { display: block; width: fit-content; margin: -1.5rem 0 0.5rem; padding-block: 0.2rem; color: var(--blue); }

main:has(> .cards) { max-width: 90rem; padding: 1.5rem 1.5rem 1rem; }
main:has(> .cards) h1 { margin-bottom: 1rem; font-size: 1.6rem; }
.cards { display: grid; grid-template-columns: repeat(auto-fill, minmax(14rem, 1fr)); gap: 0.75rem; }
.cards article {
  position: relative; display: flex; flex-direction: column; gap: 0.4rem; min-width: 0; padding: 0.7rem;
  border: 1px solid var(--line); border-radius: 4px; break-inside: avoid;
}
.cards article:hover { border-color: var(--blue); }
.cards h2 { min-height: 2.4em; margin: 0; font-size: 0.98rem; }
.cards h2 a::after { content: ""; position: absolute; inset: 0; }
.cards :is(p a, .verdicts, .source) { position: relative; }
.cards img { width: 100%; height: 7.25rem; object-fit: contain; }
.cards p { margin: 0 0 auto; font: 0.76rem/1.35 var(--sans); }
.cards .introduction { display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: 5; overflow: hidden; }
.cards .verdicts, .cards .source { font: 0.72rem/1.3 var(--sans); }
.cards .source { width: fit-content; max-width: 100%; }

.provenance { width: 100%; border-top: 1.5px solid var(--ink); font-size: 0.78rem; }
.provenance th { vertical-align: top; }
.provenance td { overflow-wrap: anywhere; }
.provenance span { display: inline-block; }
.provenance code { color: var(--faint); }

@media screen and (max-width: 36rem) {
  main { padding: 1.5rem 1rem 3rem; }
  .up { margin-top: -1rem; }
  h1 { font-size: 1.6rem; }
  .question { margin-bottom: 1rem; font-size: 1.1rem; }
  .findings { font-size: 0.95rem; line-height: 1.4; }
  .findings li { padding: 0.45rem 0; }
  /* Under 16 pixels, a phone zooms in on a menu that is touched. */
  .controls select { font-size: 1rem; }
  .controls label { width: 100%; min-height: 2.25rem; }
  .controls label > span { min-width: 4.5rem; }
  .controls :is(select, [type="range"]) { flex: 1; height: 2.25rem; }
  .cards { grid-template-columns: 1fr; }
  .cards h2 { min-height: 0; font-size: 1.1rem; }
  .cards img { height: auto; max-height: 13rem; }
  .cards p { font-size: 0.88rem; }
  .phaselab td { white-space: nowrap; }
  .stacked, .stacked :is(caption, tbody) { display: block; }
  .stacked thead { display: none; }
  .stacked tr { display: flex; flex-wrap: wrap; gap: 0.25rem 1.1rem; padding: 0.5rem 0; border-top: 1px solid var(--line); }
  .stacked td { display: block; max-width: 100%; padding: 0; text-align: left; white-space: normal; }
  .stacked td:is(:first-child, .prose) { width: 100%; }
  .stacked tbody td:first-child { font-weight: 600; }
  .stacked td::before { content: attr(data-column); display: block; color: var(--faint); font-size: 0.72rem; font-weight: 400; }
  .tabled .stacked td:is(:first-child, :nth-child(2))::before { content: none; }
  .claims thead { display: none; }
  .claims tr { display: block; padding: 0.6rem 0; border-top: 1px solid var(--line); }
  .claims td, .claims td:first-child { display: block; width: auto; padding: 0.1rem 0; border: 0; }
  .claims td + td::before { content: attr(data-column); display: inline-block; width: 5.5rem; color: var(--faint); }
}
@page {
  margin: 20mm;
  @bottom-center { content: counter(page); font: 9pt Helvetica, Arial, sans-serif; color: #616161; }
}
@media print {
  body { font-size: 10.5pt; }
  main { max-width: none; padding: 0; }
  details:not([open]), figcaption, .controls, .up, .tooltips, .pointed, [role="tooltip"] { display: none; }
  pre { white-space: pre-wrap; }
  table { font-size: 8.5pt; }
  .wide { overflow: visible; }
  figure > .wide > svg, .live > svg { min-width: 0; }
  /* Browsers do not keep a caption with its table's first rows, but they do keep a table whole if a page has room. */
  table.phaselab { break-inside: avoid; }
  caption { break-after: avoid; }
}
`;
