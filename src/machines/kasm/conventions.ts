import { knownI32, type Register } from "../../ir/value";
import type { CheckRules, Finding } from "../../model/check-rules";
import type { Cpu } from "../../model/cpu";
import type { ObservedStep, Observer } from "../../model/observer";
import { hex, plural } from "../../source/characters";
import type { Image } from "./executable";
import { DATA_START, HEAP_END, HEAP_START, TEXT_START } from "./isa";
import { GENERAL, preservedRegisters, R, registerNames } from "./registers";

type Report = (finding: Finding) => void;

export function checkRules({ text, data }: Image, quirks: boolean, cpu: Cpu, report: Report): CheckRules {
  return {
    writtenRegisters: [GENERAL[R.Zero], GENERAL[R.Gp], GENERAL[R.Sp]],
    writtenMemory: [
      { start: TEXT_START, end: TEXT_START + text.length },
      { start: DATA_START, end: DATA_START + data.length },
    ],
    heap: { start: HEAP_START, end: HEAP_END },
    conventions: new Conventions(quirks, cpu, report),
  };
}

/** A call that has not returned. */
interface Call {
  readonly site: number;
  /** What the preserved registers held. */
  readonly values: readonly number[];
}

/** A program may call for ever and never return. Then the older half of the calls is forgotten. */
const MOST_CALLS = 1 << 18;
/** How far out a return is followed, when it skips calls. */
const MOST_SKIPPED = 64;

/** Holds every function to returning where it was called, with the preserved registers as it found them. */
class Conventions implements Observer {
  private readonly calls: Call[] = [];
  private readonly preserved: readonly number[];
  private readonly names: readonly string[];
  /** The instruction that last wrote each register. */
  private readonly writers = new Map<Register, number>();
  /** For each register, the write that has been blamed. Its callers pass the wrong value on through no fault of theirs. */
  private readonly blamed: (number | undefined)[] = [];
  private hasForgotten = false;

  constructor(
    quirks: boolean,
    private readonly cpu: Cpu,
    private readonly report: Report,
  ) {
    this.preserved = preservedRegisters(quirks);
    this.names = registerNames(quirks);
  }

  beforeChanges(step: ObservedStep): void {
    const { address, ending } = step;
    if (ending.kind !== "commit") return;
    if (ending.transfer === "call") this.call(address);
    else if (ending.transfer === "return") this.return(address, Number(step.bitsOf(ending.target)));
    else if (knownI32(ending.target) === undefined) this.jump(address, Number(step.bitsOf(ending.target)));
    for (const { register } of ending.writes) this.writers.set(register, address);
  }

  private call(site: number): void {
    if (this.calls.length === MOST_CALLS) {
      this.calls.splice(0, MOST_CALLS / 2);
      this.hasForgotten = true;
    }
    this.calls.push({ site, values: this.preserved.map((number) => this.cpu.get(GENERAL[number])) });
  }

  private return(address: number, target: number): void {
    const { calls } = this;
    for (let level = calls.length - 1; level >= Math.max(0, calls.length - MOST_SKIPPED); level--) {
      if (calls[level].site + 4 !== target) continue;
      this.compare(address, calls.splice(level)[0]);
      return;
    }
    const call = calls.pop();
    if (call || !this.hasForgotten) this.report(this.badReturn(address, target, call));
  }

  /** A function that keeps its return address in another register returns with a plain jump. */
  private jump(address: number, target: number): void {
    const call = this.calls.at(-1);
    if (call?.site !== target - 4) return;
    this.calls.pop();
    this.compare(address, call);
  }

  private compare(address: number, { site, values }: Call): void {
    for (const [at, number] of this.preserved.entries()) {
      const [before, now] = [values[at], this.cpu.get(GENERAL[number])];
      const writer = this.writerOf(number);
      if (now === before || this.blamed[number] === writer) continue;
      this.blamed[number] = writer;
      const notes = [
        { address: writer, message: `${this.names[number]} was last written here` },
        { address: site, message: "the call was made here" },
      ];
      this.report({
        address,
        notes,
        ...(number === R.Sp ? movedStack(before, now) : changed(this.names[number], before, now)),
      });
    }
  }

  private writerOf(number: number): number {
    return this.writers.get(GENERAL[number]) ?? TEXT_START;
  }

  private badReturn(address: number, target: number, call: Call | undefined): Finding {
    const message = `this returns to ${hex(target)}, which no call is waiting at`;
    if (!call)
      return {
        code: "bad-return",
        address,
        message,
        hint: "a program ends with service 0; there is no caller to return to",
      };
    return {
      code: "bad-return",
      address,
      message,
      hint: "a function that calls another must save $ra first and load it back, as `enter` and `ret` do",
      notes: [
        { address: this.writerOf(R.Ra), message: "$ra was last written here" },
        { address: call.site, message: "it should return to just after this call" },
      ],
    };
  }
}

type Wording = Pick<Finding, "code" | "message" | "hint">;

function movedStack(before: number, now: number): Wording {
  const distance = (now - before) | 0;
  return {
    code: "unbalanced-stack",
    message: `this returns with $sp ${plural(Math.abs(distance), "byte")} ${distance < 0 ? "below" : "above"} where it was at the call`,
    hint: "a function must pop just what it pushes",
  };
}

function changed(name: string, before: number, now: number): Wording {
  return {
    code: "changed-saved-register",
    message: `this returns with ${name} changed from ${hex(before)} to ${hex(now)}`,
    hint: `a function must leave ${name} as it found it: push it first and pop it last, or use a $t register`,
  };
}
