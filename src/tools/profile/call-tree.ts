import type { Span } from "../../source/source-file";

/** A function, and what has been counted of it. */
export class Routine {
  calls = 0;
  /** The steps while it was anywhere on the call stack, up to the last time that it left. */
  total = 0;
  /** How many times it is on the call stack now, and the step count when that stopped being none. */
  private active = 0;
  private since = 0;

  constructor(
    readonly name: string,
    readonly span: Span | undefined,
  ) {}

  enter(steps: number): void {
    if (this.active++ === 0) this.since = steps;
  }

  leave(steps: number): void {
    if (--this.active === 0) this.total += steps - this.since;
  }
}

/** A chain of calls, and the steps that ran at its end. */
export interface CallNode {
  readonly routine: Routine;
  readonly children: Map<Routine, CallNode>;
  steps: number;
}

/** Past either limit the middle of a chain is left out. Steps still count for the right function. */
const DEEPEST = 128;
const MOST_NODES = 50_000;

/** The call stack as it is now, and every chain of calls so far. */
export class CallTree {
  readonly roots = new Map<Routine, CallNode>();
  private readonly stack: CallNode[] = [];
  private readonly elided = new Routine("(more calls)", undefined);
  private size = 0;
  /** The step count when the top of the stack last changed. */
  private changedAt = 0;

  get top(): Routine | undefined {
    return this.stack.at(-1)?.routine;
  }

  push(routine: Routine, steps: number): void {
    this.settle(steps);
    routine.enter(steps);
    const { stack } = this;
    let siblings = stack.length === 0 ? this.roots : stack[Math.min(stack.length, DEEPEST) - 1].children;
    if (this.size >= MOST_NODES && !siblings.has(routine)) siblings = this.nodeIn(this.roots, this.elided).children;
    else if (stack.length >= DEEPEST) siblings = this.nodeIn(siblings, this.elided).children;
    stack.push(this.nodeIn(siblings, routine));
  }

  pop(steps: number): void {
    this.settle(steps);
    this.stack.pop()?.routine.leave(steps);
  }

  /** The engine forgets the older calls of a program that never returns, and so must we. */
  dropOldest(count: number, steps: number): void {
    for (const { routine } of this.stack.splice(1, count)) routine.leave(steps);
  }

  private settle(steps: number): void {
    if (this.stack.length > 0) this.stack[this.stack.length - 1].steps += steps - this.changedAt;
    this.changedAt = steps;
  }

  private nodeIn(siblings: Map<Routine, CallNode>, routine: Routine): CallNode {
    let node = siblings.get(routine);
    if (!node) {
      node = { routine, children: new Map(), steps: 0 };
      siblings.set(routine, node);
      this.size++;
    }
    return node;
  }
}
