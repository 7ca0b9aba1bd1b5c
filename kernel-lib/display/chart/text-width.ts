/** Rough widths in ems, for a typeface like Helvetica. */
const widthClasses: [RegExp, number][] = [
  [/[ijl|']/, 0.23],
  [/[ .,:;!ftI/[\]]/, 0.28],
  [/[r()-]/, 0.34],
  [/[mwMW%@]/, 0.86],
  [/[A-Z]/, 0.7],
  [/[\u2e80-\u{10ffff}]/u, 1],
];
const usualWidth = 0.56;

interface TextMark {
  fontSize?: number;
  fontWeight?: string | number;
  limit?: number;
}

/** Without a canvas Vega allows 0.8 em a letter, which leaves wide gaps; with one, layout depends on the host's fonts. */
export function textWidth({ fontSize = 11, fontWeight, limit }: TextMark, text: unknown): number {
  let ems = 0;
  for (const letter of String(text ?? ""))
    ems += widthClasses.find(([letters]) => letters.test(letter))?.[1] ?? usualWidth;
  const width = Math.ceil(ems * fontSize * (fontWeight === "bold" ? 1.1 : 1.02));
  return limit && limit > 0 ? Math.min(width, limit) : width;
}
