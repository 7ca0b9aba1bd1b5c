let capName = "maxInstructions";

/** The command line has its own name for that option. */
export function nameTheCap(name: string): void {
  capName = name;
}

/** What stands for a percentage while a program's length is not yet known. */
export function instructionsSoFar(count: number, mayNeverEnd: boolean): string {
  const figure = count.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 3 });
  return `${figure} instructions so far${mayNeverEnd ? `; cap it with ${capName}` : ""}`;
}
