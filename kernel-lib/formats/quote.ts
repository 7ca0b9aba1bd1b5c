const LONGEST = 40;

/** A piece of a file, fit for a message: short, and with no control character to upset a terminal. */
export const quote = (text: string): string =>
  JSON.stringify(text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text);
