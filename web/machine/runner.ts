import type { Configurable } from "../../src/model/configuration";
import type { StateTable } from "../../src/model/debug-info";
import type { Move, Pause } from "../../src/tools/debug/moves";
import { bitsOfBytes } from "../../src/tools/debug/places";
import type { DebugSession } from "../../src/tools/debug/session";
import { type Datum, integerType, memoryDatum } from "../../src/tools/debug/values";
import { assemble } from "../shared/assemble";
import type { Project } from "../shared/project";
import { type CurrentInstruction, currentInstruction, type Listing, listing } from "./inspect-code";
import {
  type Cell,
  type MemoryPage,
  memoryBytes,
  memoryPage,
  type RegisterValue,
  registers,
  type Stack,
  stack,
  type VariableValue,
  variables,
} from "./inspect-data";
import { type CodePlace, type Line, placeOf } from "./places";
import { Run, type Status } from "./run";
import type { Results, Study } from "./studies";

/** What the page needs to know of a program in order to choose its views. */
export interface Outline {
  readonly machine: string;
  readonly title: string;
  readonly isCompiled: boolean;
  readonly configurable: Configurable | undefined;
  readonly tables: readonly string[];
  readonly hasChecks: boolean;
  /** The bytes of a word. */
  readonly wordBytes: number;
  /** Places worth looking at in memory, each with an expression for its address. */
  readonly landmarks: readonly { readonly name: string; readonly expression: string }[];
}

export type LastWrite =
  | { readonly kind: "never" | "interrupted" }
  | { readonly kind: "found"; readonly step: number; readonly place: CodePlace; readonly before: bigint };

const MOST_LANDMARKS = 200;

/** What the page can ask of the machine. */
export class Runner {
  private current: Run | undefined;
  private lineBreakpoints: number[] = [];

  /** Ends the present run and starts another. Throws if the project is no valid program. */
  load(project: Project, roots: readonly string[]): Outline {
    this.unload();
    const program = assemble(project, roots);
    this.current = new Run(program, project);
    const { layout, system } = this.session.execution;
    const { machine } = program;
    const data = program.symbols.filter(({ kind }) => kind === "data").slice(0, MOST_LANDMARKS);
    const stackPointer = machine.registers.filter(({ role }) => role === "stack");
    return {
      machine: machine.name,
      title: machine.title,
      isCompiled: program.compiled !== undefined,
      configurable: machine.configurable,
      tables: system.stateTables?.().map(({ name }) => name) ?? [],
      hasChecks: system.checkRules !== undefined,
      wordBytes: this.session.scope().word.bytes,
      landmarks: [
        ...data.map(({ name }) => ({ name, expression: program.compiled ? `&${name}` : name })),
        ...stackPointer.map(({ name }) => ({ name: "top of the stack", expression: name })),
        ...layout.areas.map(({ name, start }) => ({ name: `start of ${name}`, expression: `0x${start.toString(16)}` })),
      ],
    };
  }

  private unload(): void {
    this.current?.abandonStudies();
    void this.current?.session.dispose();
    this.current = undefined;
    this.lineBreakpoints = [];
  }

  setBreakpoints(lines: readonly Line[]): void {
    const { breakpoints, lines: table } = this.session;
    for (const id of this.lineBreakpoints) breakpoints.remove(id);
    const addressesOf = ({ file, line }: Line): number[] => table.from(file, line).map(({ start }) => start);
    this.lineBreakpoints = lines.map((line) => breakpoints.add(addressesOf(line)).id);
  }

  /** For an instruction that has no line of its own. It lasts as long as the run. */
  toggleBreakpointAt(address: number): void {
    const { breakpoints } = this.session;
    const own = breakpoints.at(address).find(({ id }) => !this.lineBreakpoints.includes(id));
    if (own) breakpoints.remove(own.id);
    else breakpoints.add([address]);
  }

  isAtBreakpoint(): boolean {
    return this.session.breakpoints.addresses.has(this.session.execution.cpu.pc);
  }

  move(move: Move): Promise<Pause["kind"]> {
    return this.run.move(move);
  }

  interrupt(): void {
    this.current?.abandonStudies();
    this.current?.session.interrupt();
  }

  type(text: string | undefined): void {
    this.run.type(text);
  }

  status(): Status | undefined {
    return this.current?.status();
  }

  study(kind: keyof Results, seconds: number): Promise<Study<Results[keyof Results]> | undefined> {
    return this.run.study(kind, seconds);
  }

  /** The text of a built-in library that the program uses. */
  textOf(file: string): string | undefined {
    return this.session.lines.files.get(file)?.text;
  }

  registers(): RegisterValue[] {
    return registers(this.session);
  }

  instruction(): CurrentInstruction | undefined {
    return currentInstruction(this.session);
  }

  listing(around: number | Line | undefined): Listing {
    return listing(this.session, around);
  }

  stack(): Stack {
    return stack(this.session);
  }

  variables(level: number): VariableValue[] {
    return variables(this.session, level);
  }

  memory(expression: string, count: number): MemoryPage {
    return memoryPage(this.session, expression, count);
  }

  bytes(expression: string, length: number): Uint8Array {
    return memoryBytes(this.session, expression, length);
  }

  table(name: string): StateTable | undefined {
    return this.session.execution.system.stateTables?.().find((table) => table.name === name);
  }

  async whoWrote({ address, bytes }: Cell): Promise<LastWrite> {
    const { session } = this;
    const write = await session.whoWrote(memoryDatum(integerType(bytes, false), address));
    if (write && "kind" in write) return write;
    if (write?.by !== "program") return { kind: "never" };
    const place = placeOf(session.program, write.address);
    return { kind: "found", step: write.step, place, before: bitsOfCopy(write.before) };
  }

  private get run(): Run {
    if (!this.current) throw new Error("no program is loaded");
    return this.current;
  }

  private get session(): DebugSession {
    return this.run.session;
  }
}

function bitsOfCopy({ source }: Datum): bigint {
  return source.kind === "copy" ? bitsOfBytes(source.bytes) : 0n;
}
