/** Costs are counted in interpreted steps rather than in time, so that a run makes the same choices every time. */
const COST = { region: 30_000, node: 700, handover: 12, firstUse: 800_000 } as const;
/** The compiler is JavaScript that is itself cold at first. Its extra cost is halved after this many regions. */
const COLD = { extra: 3, halvedAfter: 100 } as const;
/** Enough for the few hot regions of an ordinary program, or for all of it if everything is to be compiled. */
const ADVANCE = { busy: 4_000_000, eager: 50_000_000 } as const;
/** What is earned for each step. A compiled step saves nearly all the time of an interpreted one. */
const EARNED = { interpreted: 0.04, compiled: 0.85 } as const;

/**
 * Keeps compiling from costing more than it is likely to save. In a large program with a flat profile, much code gets
 * warm at once; compiling it all at once would be slower than interpreting, unless the run turned out to be long.
 */
export class Budget {
  private spent = 0;
  private regions = 0;
  private handovers = 0;

  constructor(private readonly eager: boolean) {}

  /** @param isBusy The code runs so often that it will soon repay an advance. */
  allowsMore(steps: number, compiledSteps: number, isBusy: boolean): boolean {
    const advance = this.eager ? ADVANCE.eager : isBusy ? ADVANCE.busy : -COST.firstUse;
    const saved = Math.max(0, EARNED.compiled * compiledSteps - COST.handover * this.handovers);
    return advance + EARNED.interpreted * (steps - compiledSteps) + saved >= this.spent;
  }

  charge(nodes: number): void {
    const slowness = 1 + (COLD.extra * COLD.halvedAfter) / (COLD.halvedAfter + this.regions++);
    this.spent += slowness * (COST.region + COST.node * nodes);
  }

  /** Control has gone from compiled code to the interpreter, which takes back some of what that code saved. */
  chargeHandover(): void {
    this.handovers++;
  }
}
