import type { Builder } from "../../ir/builder";
import { bitsOfDouble, wordsOf } from "../../ir/doubles";
import type { CheckRules, Finding } from "../../model/check-rules";
import type { Cpu } from "../../model/cpu";
import type { StackSlot } from "../../model/debug-info";
import { Fault } from "../../model/fault";
import type { BadAccess } from "../../model/layout";
import type { BootSettings, System } from "../../model/program";
import { scanDouble, scanInteger, skipWhiteSpace, whatComesNext } from "../../model/scan";
import { hex } from "../../source/characters";
import { checkRules } from "./conventions";
import { formatDouble } from "./double-text";
import type { Image } from "./executable";
import * as faults from "./faults";
import { commandAt, stackSlots, wordAt } from "./frames";
import { decode, LAST_ADDRESS, type Revision, SystemCall } from "./isa";
import type { RegisterOperand } from "./operands";
import { GENERAL, PC, STACK } from "./registers";
import { type Environment, liftCommand } from "./semantics";

const INT32 = { least: -(2n ** 31n), most: 2n ** 31n - 1n };

/** One run of a Karma program: fetching, the system calls and `halt`. */
export class KarmaSystem implements System, Environment {
  readonly revision: Revision;
  /** With quirks, as in a C++ stream, every read after a failed one gives 0. */
  private inputFailed = false;

  constructor(
    private readonly image: Image,
    private readonly cpu: Cpu,
    readonly settings: BootSettings,
  ) {
    this.revision = image.revision;
  }

  lift(m: Builder): void {
    const word = wordAt(this.cpu, m.address);
    const decoded = word === undefined ? undefined : decode(this.revision, word);
    if (decoded) liftCommand(m, decoded, this);
    else
      m.trap(() =>
        word === undefined ? faults.jumpBeyondMemory(m.address) : faults.unknownOpcode(word, this.howWeGotHere()),
      );
  }

  save(): () => void {
    const { inputFailed } = this;
    return () => Object.assign(this, { inputFailed });
  }

  stackSlots(most: number): StackSlot[] {
    return stackSlots(this.image, this.cpu, most);
  }

  checkRules(report: (finding: Finding) => void): CheckRules {
    return checkRules(this.image, this.cpu, report);
  }

  explain({ address, bytes, isWrite, restriction }: BadAccess): Fault {
    const name = commandAt(this.cpu, this.revision, this.cpu.pc)?.command.name ?? "";
    const pushes = /^(push|prc|call)/.test(name);
    const endless = pushes ? "the stack has grown down to here; is there a recursion that never ends?" : undefined;
    if (restriction) {
      const message = `the configuration blocks ${isWrite ? "writing" : "reading"} the ${restriction.name}, at address ${hex(address)}`;
      return new Fault("blocked-memory", message, endless);
    }
    if (pushes)
      return new Fault("stack-overflow", `a push to address ${faults.showWord(address)}, which is outside memory`);
    if (name === "pop" || name === "ret") {
      const hint =
        name === "pop"
          ? "more has been popped than was pushed"
          : "a program ends with `syscall r0 0`; `ret` needs a call, and in revision 2 a `prc` before it";
      return new Fault(
        "stack-underflow",
        `\`${name}\` reads address ${hex(address)}, above the bottom of the stack`,
        hint,
      );
    }
    const what = `${isWrite ? "write" : "read"} ${bytes === 8 ? "two words at " : ""}address ${faults.showWord(address)}`;
    return new Fault("bad-address", `cannot ${what}: the last address is ${LAST_ADDRESS}`);
  }

  halt(m: Builder): void {
    m.trap(() => {
      if (this.cpu.awaitSignal()) return;
      const cause = this.howWeGotHere();
      this.cpu.exit(0, `the processor halted, and no signal can resume it${cause ? `: ${cause}` : ""}`);
    });
  }

  systemCall(m: Builder, code: number, register: RegisterOperand): void {
    const { cpu } = this;
    switch (code) {
      case SystemCall.Exit:
        m.trap((status) => cpu.exit(status & 0xff), this.revision === 1 ? m.i32(0) : register.get());
        break;
      case SystemCall.ScanInt:
        this.receive(m, [register], () => wordsOf(this.scanInt()));
        break;
      case SystemCall.ScanDouble:
        this.receive(m, [register, register.partner], () => wordsOf(bitsOfDouble(this.scanDouble())));
        break;
      case SystemCall.GetChar:
        this.receive(m, [register], () => [this.getChar()]);
        break;
      case SystemCall.PrintInt:
        m.print(this.settings.quirks ? "signed" : "unsigned", register.get());
        break;
      case SystemCall.PrintDouble:
        m.service((bits) => cpu.write("stdout", formatDouble(bits)), register.getPair());
        break;
      case SystemCall.PutChar:
        m.trapIf(m.gtU(register.get(), 0xff), faults.notACharacter, register.get());
        m.print("byte", register.get());
        break;
      default:
        m.trap(() => faults.unknownSystemCall(code));
    }
  }

  /** Puts what `read` gives into one register or a pair. */
  private receive(m: Builder, registers: readonly RegisterOperand[], read: () => readonly number[]): void {
    for (const register of registers) register.claim();
    m.service(() => {
      const words = read();
      // The high word goes first: only it can be r15, which may fault, and then nothing must have changed.
      for (let at = registers.length - 1; at >= 0; at--) {
        const word = words[at];
        const { number } = registers[at];
        if (number !== PC) this.cpu.set(GENERAL[number], word);
        else this.cpu.jump(word > LAST_ADDRESS ? faults.jumpBeyondMemory(word) : word);
      }
    });
  }

  private scanInt(): bigint {
    const value = this.inputFailed ? 0n : scanInteger(this.cpu.input);
    if (value === undefined) return this.fail("SCANINT", this.missing("a whole number"), 0n);
    if (!this.settings.quirks || (value >= INT32.least && value <= INT32.most)) return value;
    this.inputFailed = true;
    return value < 0n ? INT32.least : INT32.most;
  }

  private scanDouble(): number {
    const value = this.inputFailed ? 0 : scanDouble(this.cpu.input);
    if (value === undefined) return this.fail("SCANDOUBLE", this.missing("a number"), 0);
    if (Number.isFinite(value)) return value;
    return this.fail("SCANDOUBLE", "read a number that is too large for a double", Math.sign(value) * Number.MAX_VALUE);
  }

  private getChar(): number {
    if (this.inputFailed) return 0;
    if (this.settings.quirks) skipWhiteSpace(this.cpu.input);
    return Math.max(0, this.cpu.input.take());
  }

  private missing(wanted: string): string {
    return `expected ${wanted}, but ${whatComesNext(this.cpu.input)}`;
  }

  private fail<T>(call: string, problem: string, withQuirks: T): T {
    if (!this.settings.quirks) faults.badInput(call, problem);
    this.inputFailed = true;
    return withQuirks;
  }

  /** Why control is at a word that the program never meant to be a command. */
  private howWeGotHere(): string | undefined {
    const { cpu, image } = this;
    if (cpu.pc >= image.codeWords) return "control has left the code; does the program end with `syscall r0 0`?";
    if (wordAt(cpu, cpu.pc) === image.words[cpu.pc]) return undefined;
    // A stack that has passed address 0 has wrapped round, so the pointer is taken as signed.
    return (cpu.get(GENERAL[STACK]) | 0) < image.words.length
      ? "the stack has grown over the code; is there a recursion that never ends?"
      : "the program has overwritten this command; `--block-write code` shows where";
  }
}
