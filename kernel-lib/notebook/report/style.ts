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

nav { margin: 2rem 0; padding: 0.9rem 0; border-block: 1px solid var(--line); font: 0.9rem/1.7 var(--sans); }
nav ul { margin: 0.3rem 0 0; padding: 0; list-style: none; }
nav .depth-3 { padding-left: 1.2rem; }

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
figure > .wide > svg, img { display: block; max-width: 100%; height: auto; margin: 0 auto; }
figure > .wide > svg { min-width: var(--least); }
figure > .wide { margin: 0; }
figcaption { text-align: right; }
figcaption > * { margin-left: 0.5em; padding: 0.3em 0; border: 0; background: none; color: var(--blue); font: inherit; cursor: pointer; }
.tooltips rect { fill: transparent; }
.tooltips rect:hover { stroke: var(--ink); }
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

.provenance { width: 100%; border-top: 1.5px solid var(--ink); font-size: 0.78rem; }
.provenance th { vertical-align: top; }
.provenance td { overflow-wrap: anywhere; }
.provenance span { display: inline-block; }
.provenance code { color: var(--faint); }

@media screen and (max-width: 36rem) {
  main { padding: 1.5rem 1rem 3rem; }
  h1 { font-size: 1.6rem; }
  .phaselab td { white-space: nowrap; }
  .claims thead { display: none; }
  .claims tr { display: block; padding: 0.6rem 0; border-top: 1px solid var(--line); }
  .claims td, .claims td:first-child { display: block; width: auto; padding: 0.1rem 0; border: 0; }
  .claims td + td::before { content: attr(data-column); display: inline-block; width: 5.5rem; color: var(--faint); }
}
@page { margin: 20mm; }
@media print {
  body { font-size: 10.5pt; }
  main { max-width: none; padding: 0; }
  details:not([open]), figcaption, .tooltips, [role="tooltip"] { display: none; }
  pre { white-space: pre-wrap; }
  table { font-size: 8.5pt; }
  .wide { overflow: visible; }
  figure > .wide > svg { min-width: 0; }
}
`;
