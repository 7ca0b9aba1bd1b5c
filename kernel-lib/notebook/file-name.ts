/** The words of `title` joined by hyphens, or else `fallback`, with a number after it if that is taken. */
export function fileName(title: unknown, fallback: string, taken: readonly string[]): string {
  const words = String(title ?? "").match(/[\p{L}\p{N}]+/gu);
  const wanted = words?.join("-").toLowerCase().slice(0, 60) ?? fallback;
  let name = wanted;
  for (let copy = 2; taken.includes(name); copy++) name = `${wanted}-${copy}`;
  return name;
}
