// The model's copy of the program's blocks and of the current batch of events.
import { Operation } from "./operation";

let blocks: usize = heap.alloc(0);
let blockCount: usize = 0;
let words: usize = heap.alloc(0);

/** The next instruction and the next word of the batch. */
export let operation: Operation = changetype<Operation>(0);
let word: usize = 0;

/** Room for the operations of the block with the next id, for the host to fill. */
export function addBlock(length: usize): usize {
  const start = heap.alloc(length * offsetof<Operation>());
  blocks = heap.realloc(blocks, ++blockCount * sizeof<usize>());
  store<usize>(blocks + (blockCount - 1) * sizeof<usize>(), start);
  return start;
}

/** Room for a batch, for the host to fill. It is followed by a block id of 0, since the stream reads one ahead. */
export function reserveWords(count: usize): usize {
  words = heap.realloc(words, 4 * count + 4);
  store<u32>(words + 4 * count, 0);
  return words;
}

export function startBatch(offset: i32): void {
  word = words;
  enterBlock();
  for (let passed = 0; passed < offset; passed++) {
    if (operation.accessBytes > 0) nextWord();
    step();
  }
}

export function nextWord(): u32 {
  word += 4;
  return load<u32>(word - 4);
}

export function step(): void {
  operation = operation.following;
}

export function enterBlock(): void {
  operation = load<Operation>(blocks + nextWord() * sizeof<usize>());
}
