import { yieldToEvents } from "../run/driver";

/** Thrown through whatever move is being made. */
export class Interruption {}

const TURN_MILLISECONDS = 15;
const LONGEST_TIMER = 2 ** 31 - 1;

/** Shares time between a long move and the events that may end it. */
export class Turns {
  private interrupted = false;
  private turnEnd = 0;
  private onEvent: (() => void) | undefined;

  begin(): void {
    this.interrupted = false;
    this.turnEnd = Date.now() + TURN_MILLISECONDS;
  }

  interrupt(): void {
    this.interrupted = true;
    this.wake();
  }

  /** Ends a `wait`. */
  wake(): void {
    this.onEvent?.();
  }

  get isOver(): boolean {
    return this.interrupted || Date.now() >= this.turnEnd;
  }

  async pass(): Promise<void> {
    await yieldToEvents();
    if (this.interrupted) throw new Interruption();
    this.begin();
  }

  /** @param announce Called once the wait has begun, so that it can end the wait at once. */
  async wait(milliseconds: number, announce: () => void): Promise<void> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    try {
      await new Promise<void>((resolve) => {
        this.onEvent = resolve;
        if (this.interrupted) return resolve();
        if (milliseconds < Infinity) timer = setTimeout(resolve, Math.min(milliseconds, LONGEST_TIMER));
        announce();
      });
    } finally {
      clearTimeout(timer);
      this.onEvent = undefined;
    }
    await this.pass();
  }
}
