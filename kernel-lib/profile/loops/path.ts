import type { Execution } from "./execution.js";

/** A branch, jump, call or return. It stands for the straight code that leads to it, wherever that was entered. */
export interface Site {
  /** Its latest place on the path, or -1. */
  place: number;
}

interface Step {
  site: Site;
  /** Where the straight code was entered, and the instruction count then. */
  address: number;
  time: number;
  /** The site's place in a caller's part of the path. */
  earlierPlace: number;
}

interface OpenLoop {
  head: number;
  place: number;
  /** Sites that have been seen to lead back to the head. */
  body: Set<Site>;
  start: number;
  iterations: number;
  iterationStart: number;
  lastMark: number;
  marks: number[] | undefined;
}

/**
 * The way from a thread's entry to the present instruction, with every cycle erased as it closes.
 *
 * An instruction that is reached while it is still on the path heads a loop. Where the control-flow graph is reducible,
 * these are exactly the heads of its natural loops, so the direction and the number of the back edges do not matter.
 */
export class Path {
  /** Where the running function's part begins. Cycles through a call are recursion, and are not closed here. */
  base: number = 0;
  length: number = 0;
  readonly #grain: number;
  readonly #report: (execution: Execution) => void;
  readonly #bodies: Map<number, Set<Site>> = new Map();
  /** Entries past `length` are kept for reuse: a run pushes tens of millions. */
  readonly #steps: Step[] = [];
  readonly #loops: OpenLoop[] = [];

  constructor(grain: number, report: (execution: Execution) => void) {
    this.#grain = grain;
    this.#report = report;
  }

  /** The straight code from `address` to `site` began to run at `time`. */
  visit(site: Site, address: number, time: number): void {
    const { place } = site;
    if (place < this.base) return this.#extend(site, address, time);

    // The two visits may have entered the code at different points. The cycle closes where they first overlap.
    const head = Math.max(address, this.#steps[place].address);
    this.#closeLoopsAfter(place, head, time);
    const loop = this.#loopAt(place, head);
    loop.iterations++;
    loop.iterationStart = time;
    const isMarked = time - loop.lastMark >= this.#grain;
    if (isMarked) (loop.marks ??= []).push((loop.lastMark = time));
    // Learning the body from every short iteration would be slow, and would move the loop's end by less than a grain.
    if (isMarked || loop.body.size === 0) {
      for (let step = place; step < this.length; step++) loop.body.add(this.#steps[step].site);
    }
    this.#erase(place + 1);
  }

  /** Ends the running function's part of the path, and the loops in it. */
  leaveFunction(time: number): void {
    this.#closeLoopsAfter(this.base - 1, Infinity, time);
    this.#erase(this.base);
  }

  /** Sites are shared with other threads' paths, so one path gives them up before another takes them. */
  suspend(): void {
    for (let place = 0; place < this.length; place++) this.#steps[place].site.place = -1;
  }

  resume(): void {
    for (let place = 0; place < this.length; place++) this.#steps[place].site.place = place;
  }

  #extend(site: Site, address: number, time: number): void {
    const step = (this.#steps[this.length] ??= { site, address, time, earlierPlace: -1 });
    step.site = site;
    step.address = address;
    step.time = time;
    step.earlierPlace = site.place;
    site.place = this.length++;
  }

  #erase(from: number): void {
    while (this.length > from) {
      const { site, earlierPlace } = this.#steps[--this.length];
      site.place = earlierPlace;
    }
  }

  #loopAt(place: number, head: number): OpenLoop {
    const innermost = this.#loops.at(-1);
    if (innermost?.place === place && innermost.head === head) return innermost;

    // An outer loop's head can fall straight into this one's, and then they share a step.
    const start = innermost?.place === place ? innermost.iterationStart : this.#steps[place].time;
    let body = this.#bodies.get(head);
    if (body === undefined) this.#bodies.set(head, (body = new Set()));
    const loop = { head, place, body, start, iterations: 1, iterationStart: start, lastMark: start, marks: undefined };
    this.#loops.push(loop);
    return loop;
  }

  #closeLoopsAfter(place: number, head: number, time: number): void {
    for (; this.#loops.length > 0; this.#loops.pop()) {
      const loop = this.#loops[this.#loops.length - 1];
      if (loop.place < place || (loop.place === place && loop.head <= head)) return;
      if (time - loop.start < this.#grain) continue;
      const { start, iterations, marks = [] } = loop;
      this.#report({ kind: "loop", address: loop.head, start, end: this.#exitTime(loop, time), iterations, marks });
    }
  }

  /** The last iteration closes no cycle, so it is still on the path, followed by whatever ran after the loop. */
  #exitTime({ place, body }: OpenLoop, now: number): number {
    let last = this.length - 1;
    while (last > place && !body.has(this.#steps[last].site)) last--;
    return last === this.length - 1 ? now : this.#steps[last + 1].time;
  }
}
