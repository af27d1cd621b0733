/** Costs are counted in interpreted steps rather than in time, so that a run makes the same choices every time. */
const COST = { region: 40_000, node: 1_200 } as const;
/** Enough for the few hot regions of an ordinary program, or for all of it if everything is to be compiled. */
const ALLOWANCE = { usual: 1_500_000, eager: 30_000_000 } as const;
/** What is earned for each step. A compiled step saves nearly all the time of an interpreted one. */
const EARNED = { interpreted: 0.1, compiled: 0.75 } as const;

/**
 * Keeps compiling from costing more than it is likely to save. In a large program with a flat profile, much code gets
 * warm at once; compiling it all at once would be slower than interpreting, unless the run turned out to be long.
 */
export class Budget {
  private left: number;

  constructor(eager: boolean) {
    this.left = eager ? ALLOWANCE.eager : ALLOWANCE.usual;
  }

  allowsMore(steps: number, compiledSteps: number): boolean {
    return this.left + EARNED.interpreted * (steps - compiledSteps) + EARNED.compiled * compiledSteps >= 0;
  }

  charge(nodes: number): void {
    this.left -= COST.region + COST.node * nodes;
  }
}
