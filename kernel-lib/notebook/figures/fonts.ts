import { createRequire } from "node:module";

/** It has the widths of Helvetica, for which charts are laid out. With it, a file is the same on every computer. */
export const FONT_FAMILY = "Arimo";

export function fontFile(isBold: boolean, isItalic: boolean): string {
  const style = `${isBold ? "700Bold" : "400Regular"}${isItalic ? "_Italic" : ""}`;
  return createRequire(import.meta.url).resolve(`@expo-google-fonts/arimo/${style}/${FONT_FAMILY}_${style}.ttf`);
}
