import { ByteTape, NumberTape } from "./tapes";

/** A place in the log. */
export interface Cursor {
  readonly numbers: number;
  readonly bytes: number;
}

/** What the outside world has answered, in order. A question is asked only if the log has run out. */
export class Answers {
  /** Whether the latest answer came from the log. */
  wasReplayed = false;
  private readonly numberTape = new NumberTape();
  private readonly byteTape = new ByteTape();
  private start: Cursor = { numbers: 0, bytes: 0 };
  private numbersRead = 0;
  private bytesRead = 0;

  get bytesHeld(): number {
    return this.numberTape.bytesHeld + this.byteTape.bytesHeld;
  }

  get cursor(): Cursor {
    return { numbers: this.numbersRead, bytes: this.bytesRead };
  }

  set cursor({ numbers, bytes }: Cursor) {
    this.numbersRead = numbers;
    this.bytesRead = bytes;
  }

  number(ask: () => number): number {
    this.wasReplayed = this.numbersRead < this.numberTape.length;
    if (this.wasReplayed) return this.numberTape.read(this.numbersRead++);
    const answer = ask();
    this.numberTape.append(answer);
    this.numbersRead++;
    return answer;
  }

  bytes(ask: () => Uint8Array): Uint8Array {
    let answer: Uint8Array | undefined;
    const length = this.number(() => {
      answer = ask();
      this.byteTape.append(answer);
      return answer.length;
    });
    this.bytesRead += length;
    return answer ?? this.byteTape.read(this.bytesRead - length, length);
  }

  forgetFuture(): void {
    this.keep(this.cursor);
  }

  forgetBefore(start: Cursor): void {
    this.start = start;
    this.keep({ numbers: this.numberTape.length, bytes: this.byteTape.length });
  }

  private keep(end: Cursor): void {
    this.numberTape.keep(this.start.numbers, end.numbers);
    this.byteTape.keep(this.start.bytes, end.bytes);
  }
}
