import type { Commit } from "../../ir/instruction";
import type { CheckRules, Finding } from "../../model/check-rules";
import type { Cpu } from "../../model/cpu";
import type { ObservedStep, Observer } from "../../model/observer";
import { lastAtOrBefore } from "../../source/source-file";
import type { Image } from "./executable";
import { showWord } from "./faults";
import { commandAt, wordAt } from "./frames";
import type { Revision } from "./isa";
import { COMPARED_LEFT, COMPARED_RIGHT, FRAME, GENERAL, Mode, PC, STACK } from "./registers";

export function checkRules(image: Image, cpu: Cpu, report: (finding: Finding) => void): CheckRules {
  return {
    writtenRegisters: [
      GENERAL[STACK],
      ...(image.revision === 2 ? [GENERAL[FRAME]] : []),
      COMPARED_LEFT,
      COMPARED_RIGHT,
    ],
    writtenMemory: [{ start: 0, end: image.words.length }],
    conventions: new Conventions(image.revision, cpu, report),
  };
}

/** A call that has not returned. */
interface Call {
  readonly site: number;
  /** Where its return address is. In revision 2 the saved r13 is just below. */
  readonly slot: number;
  /** Something has been reported that will spoil its return, so that need not be reported too. */
  isSpoilt: boolean;
}

const CONDITIONAL_JUMP = /^j(?!mp)/;

/** Holds a program to the calling convention. Calls and returns that are made by hand, as the manual shows, are fine. */
class Conventions implements Observer {
  /** Outermost first, so the slots descend. */
  private readonly calls: Call[] = [];
  private readonly firstFrame: number;
  private hasReportedFlags = false;

  constructor(
    private readonly revision: Revision,
    private readonly cpu: Cpu,
    private readonly report: (finding: Finding) => void,
  ) {
    this.firstFrame = cpu.get(GENERAL[FRAME]);
  }

  beforeChanges(step: ObservedStep): void {
    const { ending } = step;
    if (ending.kind !== "commit") return;
    if (ending.transfer === "call") this.call(step.address);
    else if (ending.transfer === "return") this.return(step.address, step.bitsOf(ending.target) as number);
    else if (ending.stores.length > 0) this.checkStores(step, ending);
    else if (ending.writes.length === 0 && this.cpu.mode === Mode.NeverCompared) this.checkJump(step.address);
  }

  private call(site: number): void {
    const { calls, cpu } = this;
    const slot = cpu.get(GENERAL[STACK]);
    while (calls.length > 0 && calls[calls.length - 1].slot <= slot) calls.pop();
    const caller = calls.at(-1);
    // Until a `prc` moves it, r13 stays where the caller's own call put it.
    const lacksPrc = this.revision === 2 && cpu.get(GENERAL[FRAME]) === (caller ? caller.slot - 2 : this.firstFrame);
    if (lacksPrc) {
      if (caller) caller.isSpoilt = true;
      this.report({
        code: "call-without-prc",
        address: site,
        message: "this call has no `prc` before it, so its return will wreck r13 and r14",
        hint: "put `prc 0` before the arguments are pushed; each call needs its own",
      });
    }
    calls.push({ site, slot, isSpoilt: false });
  }

  private return(address: number, target: number): void {
    const { calls } = this;
    const call = calls.at(-1);
    const isAsCalled = call?.site === target - 1;
    if (!isAsCalled && this.mayCall(target - 1)) return;
    calls.pop();
    if (isAsCalled || call?.isSpoilt) return;
    this.report({
      code: "bad-return",
      address,
      message: `this returns to address ${showWord(target)}, which no call is waiting at`,
      hint:
        this.revision === 1
          ? "pop all that the function has pushed, and check that each `ret` names the number of its arguments"
          : "r13 must be as the call left it: every `prc` needs its call, and nothing else may change r13",
      notes: call && [{ address: call.site, message: "it should return to just after this call" }],
    });
  }

  /** A call by hand ends in a jump. A real call may be out of our sight if its return address was popped and put back. */
  private mayCall(address: number): boolean {
    const decoded = commandAt(this.cpu, this.revision, address);
    const name = decoded?.command.name ?? "";
    return /^(jmp|call)/.test(name) || (name === "mov" && decoded?.operands[0] === PC);
  }

  private checkStores(step: ObservedStep, { stores }: Commit): void {
    if (this.calls.length === 0) return;
    const top = this.cpu.get(GENERAL[STACK]);
    for (const store of stores) {
      const start = step.bitsOf(store.address) as number;
      for (let word = 0; word < store.bytes / 4; word++) {
        if (start + word <= top || start + word > this.calls[0].slot) continue;
        const bits = Number(BigInt.asUintN(32, BigInt(step.bitsOf(store.value)) >> BigInt(32 * word)));
        this.checkStore(step.address, start + word, bits);
      }
    }
  }

  private checkStore(address: number, place: number, word: number): void {
    const { calls } = this;
    const call = calls[lastAtOrBefore(calls.length, (at) => -calls[at].slot, -place)];
    const isLink = this.revision === 2 && place === call.slot - 1;
    if (place !== call.slot && !isLink) return;
    const old = wordAt(this.cpu, place);
    if (word === old || (!isLink && old !== call.site + 1)) return;
    call.isSpoilt = true;
    this.report({
      code: isLink ? "overwritten-frame" : "overwritten-return-address",
      address,
      message: `this overwrites ${isLink ? "the r13 that a call saved" : "a return address"} with ${showWord(word)}`,
      hint: `on entry to a function the return address is at r14 + ${this.revision}, and the first argument at r14 + ${this.revision + 1}`,
      notes: [{ address: call.site, message: "this call put it on the stack" }],
    });
  }

  private checkJump(address: number): void {
    if (
      this.hasReportedFlags ||
      !CONDITIONAL_JUMP.test(commandAt(this.cpu, this.revision, address)?.command.name ?? "")
    )
      return;
    this.hasReportedFlags = true;
    this.report({
      code: "unwritten-register",
      address,
      message: "this branch depends on the flags, which were never written",
      hint: "compare first, with `cmp`, `cmpi` or `cmpd`",
    });
  }
}
