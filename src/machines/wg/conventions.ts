import type { CheckRules, Finding } from "../../model/check-rules";
import type { Observer } from "../../model/observer";
import { listOf, plural, quote } from "../../source/characters";
import { type ImageSymbol, scratchStartOf } from "./image";
import type { TrapInProgress } from "./interrupts";
import { type Convention, REGISTER_NAMES } from "./isa";
import { CODE, isWithin, LIBRARY, TEXT, TRAP_TABLE } from "./memory-map";
import type { WgProgram } from "./program";
import { ALL_REGISTERS, R } from "./registers";
import { DATA_STACK } from "./stacks";
import type { Environment } from "./step";
import { trapTitle } from "./traps";

const GENERAL = REGISTER_NAMES.filter((name) => /^gp|^counter$/.test(name)).map((name) => R[name as "gp0"]);
/** [flag] is left out, since the system's own handlers set it in the middle of any procedure. */
const WATCHED = [...GENERAL, R.err, R.in, R.out];

/** Of those, the ones that each convention lets a procedure change. `regcall` and `intcall` promise nothing. */
const FREE: Partial<Record<Convention, readonly string[]>> = { gencall: [], syscall: ["gp0", "gp1", "counter"] };

export function checkRules(program: WgProgram, run: Environment, report: (finding: Finding) => void): CheckRules {
  const { code, data } = program.image;
  const dataStart = scratchStartOf(code.length);
  return {
    writtenRegisters: ALL_REGISTERS.filter((register) => !GENERAL.some((general) => general === register)),
    writtenMemory: [
      TEXT,
      { start: CODE.start, end: CODE.start + code.length },
      { start: dataStart, end: dataStart + data.length },
      { start: TRAP_TABLE, end: CODE.end },
      LIBRARY,
    ],
    conventions: new Conventions(program, run, report),
  };
}

/** How things stood when a call began. */
interface Call {
  readonly site: number;
  readonly procedure: ImageSymbol | undefined;
  /** The trap that it is the handler of. */
  readonly handling: TrapInProgress | undefined;
  readonly registers: readonly bigint[];
  readonly count: bigint;
  readonly data: number;
  readonly high: number;
}

/** Holds each annotated procedure to its convention, by following the engine's call stack. */
class Conventions implements Observer {
  private readonly calls: Call[] = [];
  private readonly seen = new WeakSet<TrapInProgress>();
  private previous = 0;

  constructor(
    private readonly program: WgProgram,
    private readonly run: Environment,
    private readonly report: (finding: Finding) => void,
  ) {}

  /** Timers start their handlers between two steps. */
  beforeChanges(): void {
    this.follow();
  }

  afterStep(address: number): void {
    this.previous = address;
    this.follow();
  }

  private follow(): void {
    const { cpu, interrupts } = this.run;
    const newest = interrupts.inProgress.at(-1);
    const delivered = newest && !this.seen.has(newest) ? newest : undefined;
    if (delivered) this.seen.add(delivered);
    const returns = this.calls.splice(cpu.depth);
    if (returns.length === 1 && !delivered) this.checkReturn(returns[0]);
    if (cpu.depth > this.calls.length) this.enter(delivered);
    else if (delivered) this.checkLabelHandler(delivered);
  }

  private enter(handling: TrapInProgress | undefined): void {
    const { cpu } = this.run;
    const procedure = isWithin(LIBRARY, cpu.pc) ? undefined : this.program.symbolAt(cpu.pc);
    const call = {
      site: cpu.callSite(cpu.depth - 1),
      procedure,
      handling,
      registers:
        procedure?.convention && FREE[procedure.convention] ? WATCHED.map((register) => cpu.get64(register)) : [],
      count: cpu.get64(R.arg),
      data: cpu.get(R.sp),
      high: cpu.get(R.hp),
    };
    this.calls.push(call);
    if (!procedure || handling) return;
    const depth = call.data - DATA_STACK.bottom;
    if (procedure.convention === "intcall") {
      const message = `${quote(procedure.name)} is an intcall procedure, but is called like any other`;
      this.report({
        code: "intcall-called",
        address: call.site,
        message,
        hint: "put it in the table at [err], and let a trap call it",
      });
    } else if (procedure.convention === "gencall" && call.count > depth) {
      const message = `[arg] tells ${quote(procedure.name)} of ${call.count} stack arguments, but the data stack holds ${plural(depth, "word")}`;
      this.report({
        code: "gencall-argument-count",
        address: call.site,
        message,
        hint: "set [arg] to the number of words pushed for the call",
      });
    }
  }

  private checkLabelHandler({ address, trap }: TrapInProgress): void {
    const procedure = this.program.symbolAt(this.run.cpu.pc);
    if (procedure?.convention !== "intcall") return;
    const message = `${trapTitle(trap.code)} jumps to the intcall procedure ${quote(procedure.name)}, which so has nowhere to return to`;
    this.report({
      code: "intcall-as-label",
      address,
      message,
      hint: `install it as ${quote(`$${procedure.name}+$as_function`)}`,
    });
  }

  private checkReturn(call: Call): void {
    const { procedure, handling } = call;
    if (!procedure) return;
    const { name, convention } = procedure;
    const complain = (code: string, problem: string, hint: string): void => {
      const notes = [{ address: call.site, message: handling ? "the trap came here" : "it was called here" }];
      this.report({ code, address: this.previous, message: `${quote(name)} ${problem}`, hint, notes });
    };
    if (handling && this.run.interrupts.inProgress.includes(handling)) {
      complain(
        "intcall-not-handled",
        `returns without \`handle\`, so ${trapTitle(handling.trap.code)} is still in progress`,
        "a handler must run `handle` before it returns",
      );
    }
    if (handling || !convention || convention === "intcall") return;
    const changed = this.changedRegisters(call, convention);
    if (changed.length > 0) {
      complain(
        `${convention}-register-changed`,
        `is ${convention}, but returns with ${listOf(changed, "and")} changed`,
        "save a register with `hpush`, and restore it with `hpop`",
      );
    }
    const highChange = call.high - this.run.cpu.get(R.hp);
    if (highChange !== 0)
      complain(
        "high-stack-garbage",
        `is ${convention}, but leaves the high stack ${changeOf(highChange)}`,
        "match each `hpush` with an `hpop`",
      );
    const problem = this.stackProblem(call, convention);
    if (problem) complain(`${convention}-stack`, `is ${convention}, but ${problem[0]}`, problem[1]);
  }

  private changedRegisters({ registers }: Call, convention: Convention): string[] {
    const { cpu } = this.run;
    return registers.flatMap((before, at) => {
      const register = WATCHED[at];
      const now = cpu.get64(register);
      const isKept = now === before || FREE[convention]?.includes(register.name);
      return isKept ? [] : [`[${register.name}] (from ${BigInt.asIntN(64, before)} to ${BigInt.asIntN(64, now)})`];
    });
  }

  private stackProblem({ data, count }: Call, convention: Convention): [problem: string, hint: string] | undefined {
    const { cpu } = this.run;
    const change = cpu.get(R.sp) - data;
    if (convention === "gencall") {
      const [left, claimed] = [BigInt(change) + count, cpu.get64(R.arg)];
      // A wrong count of arguments has been reported at the call.
      if (left === claimed || count > data - DATA_STACK.bottom) return undefined;
      const problem =
        left < 0n
          ? `pops more than its ${count} arguments`
          : `leaves ${plural(Number(left), "word")} in place of its arguments, with ${claimed} in [arg]`;
      return [problem, "pop the arguments, push the results, and set [arg] to their number"];
    }
    // A regcall procedure may have popped the arguments after its fourth.
    const isBalanced = convention === "regcall" ? change <= 0 : change === 0;
    return isBalanced
      ? undefined
      : [
          `leaves the data stack ${changeOf(change)}`,
          "results go in [arg], [gp0], [gp1] and [counter]; pop what was pushed",
        ];
  }
}

function changeOf(words: number): string {
  return `${plural(Math.abs(words), "word")} ${words > 0 ? "deeper" : "shallower"}`;
}
