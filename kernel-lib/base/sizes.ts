const SIZE = /^(\d+(?:\.\d+)?) ?(?:([KMG])i?B?|B)$/i;

/** The bytes of a size with a unit, such as "512KB". Sizes count in powers of 1,024. */
export function bytesIn(text: string): number | undefined {
  const size = SIZE.exec(text);
  if (!size) return undefined;
  const [, number, prefix = ""] = size;
  return Number(number) * 1024 ** ["", "K", "M", "G"].indexOf(prefix.toUpperCase());
}
