/** Runs both and gives their results in the order given. Which goes first alternates with the round. */
export function takeTurns(round, one, other) {
  return round % 2 === 0 ? [one(), other()] : [other(), one()].reverse();
}
