import { lexer, type Token } from "marked";
import { formatClaimValue } from "../../../display/claims.js";
import { claimsOf } from "../../claims.js";
import type { Notebook } from "../../format/notebook.js";
import { summaryOf } from "../../summary.js";
import { escapeLatex } from "./text.js";

export interface Macro {
  /** Without its backslash. */
  name: string;
  text: string;
  /** What it is, for whoever reads the file. */
  about: string;
}

const DIGITS = ["Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine"];
/** A number as it stands in a sentence, with its sign and its unit. The 2 of "L2" or "ar-2" is none. */
const NUMBER = /(?<![\p{L}\p{N}./-])[−+±-]?\d+(?:,\d{3})*(?:\.\d+)?(?:e-?\d+)?(?:[%×π]|[kKMGB]\b)?(?![\p{L}\p{N}])/gu;

/** A command's name can have only letters. */
function inLetters(text: string): string {
  const words = text
    .normalize("NFD")
    .replace(/\p{M}|['’]/gu, "")
    .replace(/\d/g, (digit) => ` ${DIGITS[Number(digit)]} `);
  return (words.match(/[A-Za-z]+/g) ?? []).map((word) => word[0].toUpperCase() + word.slice(1)).join("");
}

function plainText(tokens: readonly Token[]): string {
  return tokens
    .map((token) => ("tokens" in token && token.tokens ? plainText(token.tokens) : "text" in token ? token.text : " "))
    .join("");
}

/**
 * Each number is named after the words on either side of it, and not after its place. So when a sentence changes, a paper
 * that uses it fails to compile, where it might have printed another number.
 */
function numbersOf(sentence: string): Macro[] {
  const between = sentence.split(NUMBER).map((part) => part.match(/\p{L}[\p{L}\p{N}'’]*/gu) ?? []);
  return (sentence.match(NUMBER) ?? []).map((text, index) => {
    const before = between[index].slice(-2).join(" ");
    const after = between[index + 1].slice(0, 2).join(" ");
    return { name: `${inLetters(before)}X${inLetters(after)}`, text, about: `${before} ${text} ${after}`.trim() };
  });
}

/** A notebook's findings, each number in them, and its claims. Every name starts with the notebook's. */
export function macrosOf(notebook: Notebook, name: string): Macro[] {
  const findings = (summaryOf(notebook)?.findings ?? []).map((markdown) => plainText(lexer(markdown)));
  const ofFindings = findings.flatMap((text, index) => [
    { name: inLetters(`finding ${index + 1}`), text, about: `finding ${index + 1}` },
    ...numbersOf(text),
  ]);
  const ofClaims = claimsOf(notebook).flatMap((claim) =>
    (["measured", "paper", "verdict"] as const).map((part) => {
      const about = `${claim.claim}: ${part}`;
      return { name: inLetters(`${claim.id} ${part}`), text: formatClaimValue(claim[part]), about };
    }),
  );
  const prefix = inLetters(name) || "Notebook";
  const taken = new Set<string>();
  return [...ofFindings, ...ofClaims].map((macro) => {
    let unique = prefix + macro.name;
    for (let copy = 2; taken.has(unique); copy++) unique = prefix + macro.name + inLetters(String(copy));
    taken.add(unique);
    return { ...macro, name: unique };
  });
}

export function latexMacros(macros: readonly Macro[]): string {
  const comment = (text: string): string => text.replace(/[^ -~]+/g, " ");
  return macros
    .map(({ name, text, about }) => `\\newcommand{\\${name}}{${escapeLatex(text)}}% ${comment(about)}\n`)
    .join("");
}
