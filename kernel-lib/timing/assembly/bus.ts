import { Ring } from "./ring";

@unmanaged
class Transfer {
  start: i64;
}

/** The memory bus, which moves one line at a time. Requests come in program order, so a later one may fill a gap. */
@unmanaged
export class Bus {
  /** Booked transfers in order of time. */
  private transfers: Ring<Transfer>;
  private first: i32 = 0;
  private length: i32 = 0;

  constructor(
    private latency: i64,
    private transferCycles: i64,
    private capacity: i32,
  ) {
    this.transfers = new Ring<Transfer>(capacity);
  }

  /** When a line requested at this cycle has arrived. No request will come before `now`. */
  read(cycle: i64, now: i64): i64 {
    return this.book(cycle + this.latency - this.transferCycles, now) + this.transferCycles;
  }

  write(cycle: i64, now: i64): void {
    this.book(cycle, now);
  }

  private book(earliest: i64, now: i64): i64 {
    const duration = this.transferCycles;
    while (this.length === this.capacity || (this.length > 0 && this.at(0).start + duration <= now)) {
      this.first++;
      this.length--;
    }
    let start = earliest;
    let place = 0;
    for (; place < this.length && this.at(place).start < start + duration; place++) {
      start = max(start, this.at(place).start + duration);
    }
    for (let later = this.length++; later > place; later--) this.at(later).start = this.at(later - 1).start;
    return (this.at(place).start = start);
  }

  private at(place: i32): Transfer {
    return this.transfers.at(this.first + place);
  }
}
