/** What pdfLaTeX would otherwise take for a command, print as another sign, or refuse. None needs a package. */
const SPELLINGS: Readonly<Record<string, string>> = {
  ...Object.fromEntries([..."#$%&_{}"].map((sign) => [sign, `\\${sign}`])),
  // After a line's end, these two would be read as its options.
  ...Object.fromEntries([..."[]*"].map((sign) => [sign, `{${sign}}`])),
  ...commands({ "\\": "textbackslash", "~": "textasciitilde", "^": "textasciicircum", "`": "textasciigrave" }),
  ...commands({ "<": "textless", ">": "textgreater", "|": "textbar" }),
  '"': "{\\ttfamily\\char34}",
  "\u00a0": "~",
  // Our own tables flag rows with these.
  "⚠": "(!)",
  "✂": "(cut)",
  ...maths({ "−": "-", "×": "\\times", "±": "\\pm", "≤": "\\le", "≥": "\\ge", "≈": "\\approx", "≠": "\\ne" }),
  ...maths({ "∞": "\\infty", "√": "\\surd", "→": "\\to", "←": "\\gets", "·": "\\cdot", "∑": "\\sum" }),
  ...greek(
    "αβγδεζηθικλμνξπρστυφχψω",
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon varphi chi psi omega",
  ),
  ...greek("ΓΔΘΛΞΠΣΦΨΩ", "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"),
  ...maths(Object.fromEntries([..."⁰¹²³⁴⁵⁶⁷⁸⁹⁻"].map((sign, index) => [sign, `^{${"0123456789-"[index]}}`]))),
};

function commands(names: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(names).map(([sign, name]) => [sign, `\\${name}{}`]));
}

function maths(formulas: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(formulas).map(([sign, formula]) => [sign, `\\ensuremath{${formula}}`]));
}

function greek(letters: string, names: string): Record<string, string> {
  return maths(Object.fromEntries(names.split(" ").map((name, index) => [letters[index], `\\${name}`])));
}

/** Text that LaTeX prints as it is. */
export function escapeLatex(text: string): string {
  const oneLine = text.normalize().replace(/[\p{Cc}\u2028\u2029]+/gu, " ");
  // Two hyphens, quotes or commas would be joined into one sign.
  return [...oneLine]
    .map(spell)
    .join("")
    .replace(/([-',])(?=\1)/g, "$1{}");
}

/** pdfLaTeX would stop at a letter that it does not know, so it gets the letter's number instead. */
function spell(letter: string): string {
  if (SPELLINGS[letter] !== undefined || lettersBeyondLatin(letter).length === 0) return SPELLINGS[letter] ?? letter;
  const number = (letter.codePointAt(0) as number).toString(16).toUpperCase();
  return `{\\ifdefined\\Umathchar ${letter}\\else[U+${number}]\\fi}`;
}

/** The letters in some LaTeX that only LuaLaTeX or XeLaTeX can set, given a font that has them. */
export const lettersBeyondLatin = (latex: string): string[] => [
  ...new Set(latex.match(/[^\0-\u017f–—‘’“”…†‡•€]|[«»ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ]/gu)),
];
