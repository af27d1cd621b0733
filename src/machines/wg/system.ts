import type { Builder } from "../../ir/builder";
import type { CheckRules, Finding } from "../../model/check-rules";
import type { Cpu } from "../../model/cpu";
import type { StackSlot, StateTable } from "../../model/debug-info";
import { Fault } from "../../model/fault";
import type { BadAccess } from "../../model/layout";
import type { System } from "../../model/program";
import { saveAll } from "../../model/saving";
import { checkRules } from "./conventions";
import { Devices } from "./devices";
import { stackSlots } from "./frames";
import { scratchStartOf } from "./image";
import { Interrupts } from "./interrupts";
import { isWithin, LIBRARY } from "./memory-map";
import { libraryAddress, operatingSystem } from "./os";
import { Pages } from "./pages";
import type { WgProgram } from "./program";
import { liftInstruction } from "./semantics";
import type { Environment } from "./step";
import { pageTable, trapTable } from "./tables";
import { Timers } from "./timers";
import { abiHex } from "./traps";

/** One run of a wg program. */
export class WgSystem implements System, Environment {
  readonly pages: Pages;
  readonly interrupts: Interrupts;
  readonly timers: Timers;
  readonly devices: Devices;

  constructor(
    private readonly program: WgProgram,
    readonly cpu: Cpu,
  ) {
    this.pages = new Pages(cpu, scratchStartOf(program.image.code.length));
    this.interrupts = new Interrupts(cpu, this.pages, Number(libraryAddress("__ABI_invalid__")));
    this.timers = new Timers(cpu, this.interrupts);
    this.devices = new Devices(cpu);
  }

  lift(m: Builder): void {
    liftInstruction(m, this);
  }

  /** Instructions test permissions themselves, so only a tool that changes the state can bring this about. */
  explain({ address, isWrite }: BadAccess): Fault {
    return new Fault(
      "bad-address",
      `cannot ${isWrite ? "write" : "read"} address ${abiHex(address)}, which is beyond memory`,
    );
  }

  alarm(): void {
    this.timers.alarm();
  }

  save(): () => void {
    return saveAll(this.interrupts, this.timers, this.devices);
  }

  constantAt(address: number): bigint | undefined {
    return this.program.constantAt(address);
  }

  isSystemCall(address: number): boolean {
    return operatingSystem().systemCalls.has(address);
  }

  fail(status: number): void {
    const { cpu } = this;
    const progress = this.interrupts.inProgress.at(-1);
    if (!progress) {
      cpu.exit(status);
      return;
    }
    // For a trap in the library, the line to show is the program's call.
    let { address, depth } = progress;
    while (isWithin(LIBRARY, address) && depth > 0) address = cpu.callSite(--depth);
    cpu.exit(status, progress.trap.message, address);
  }

  stackSlots(most: number): StackSlot[] {
    return stackSlots(this.cpu, this.interrupts.frames, most);
  }

  stateTables(): StateTable[] {
    return [pageTable(this.pages), trapTable(this.interrupts, (address) => this.program.symbolAt(address)?.name)];
  }

  checkRules(report: (finding: Finding) => void): CheckRules {
    return checkRules(this.program, this, report);
  }
}
