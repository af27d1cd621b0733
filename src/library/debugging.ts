import { UsageError } from "../load/usage-error";
import { quote } from "../source/characters";
import { describePause } from "../tools/debug/describe";
import type { Move, Pause } from "../tools/debug/moves";
import { readPlace } from "../tools/debug/places";
import { DebugSession } from "../tools/debug/session";
import { showDatum } from "../tools/debug/show";
import { scalarOf } from "../tools/debug/values";
import { frameAddress, frameAt } from "../tools/run/call-stack";
import { MemoryFiles } from "../tools/run/memory-files";
import { type Location, locationOf } from "../tools/run/report";
import { settingsFor } from "../tools/run/settings";
import { checkLimits, type RunOptions } from "./computer";
import { insideOf, type Program } from "./program";

export interface DebugOptions
  extends Pick<RunOptions, "args" | "configuration" | "engine" | "maxMemory" | "seed" | "disk"> {
  /** All of standard input. Without this and `onInputWanted`, the input is empty. */
  readonly input?: string | Uint8Array;
  /** Called when the program needs more input than it has been given. Answer with `provideInput` or `endInput`. */
  readonly onInputWanted?: () => void;
  /** Takes each byte of output once. Steps that are replayed write nothing. */
  readonly onOutput?: (bytes: Uint8Array, stream: "stdout" | "stderr") => void;
}

export interface MoveOptions {
  readonly reverse?: boolean;
  /** How many times, for `step`, `next`, `stepi` and `nexti`. */
  readonly count?: number;
  /** Where to, for `until`. */
  readonly location?: string;
}

/** Why a move ended, and where. */
export interface DebugStop {
  /** `arrived` is a move that did what was asked; `start` is one that could go back no further. */
  readonly reason: "arrived" | "breakpoint" | "watchpoint" | "start" | "exit" | "fault" | "interrupted";
  readonly step: number;
  readonly location: Location;
  /** That of the breakpoint or watchpoint. */
  readonly id?: number;
  /** The program's exit status. */
  readonly status?: number;
  /** What `orrery debug` would print. */
  readonly text: string;
}

export interface LastWrite {
  /** The step at which the instruction that wrote was the next to run. */
  readonly step: number;
  /** Absent if it was `set` that wrote. */
  readonly location?: Location;
}

const MOVES = ["continue", "step", "next", "stepi", "nexti", "finish", "until"] as const;

/**
 * A program that can be run forwards and backwards. It starts paused before its first step. Locations and expressions
 * are written as in `orrery debug`, and frame 0 is the innermost. What is async waits for all that was asked before it.
 */
export class Debugger {
  readonly #session: DebugSession;

  constructor(program: Program, options: DebugOptions = {}) {
    checkLimits(options);
    const { assembled, quirks } = insideOf(program);
    const { input, onInputWanted, onOutput, seed, disk, configuration = {}, args, engine, maxMemory } = options;
    this.#session = new DebugSession(assembled, {
      execution: settingsFor(assembled, { args, engine, maxMemory, quirks, configurations: [configuration] }),
      write: (stream, bytes) => onOutput?.(bytes, stream),
      files: disk && new MemoryFiles(disk),
      input: onInputWanted ? undefined : (input ?? ""),
      onInputWanted,
      seed,
    });
    if (onInputWanted && input) this.provideInput(input);
  }

  /** The number of instructions that have run. */
  get step(): number {
    return this.#session.step;
  }

  async move(
    kind: "continue" | "step" | "next" | "stepi" | "nexti" | "finish" | "until",
    { reverse, count, location }: MoveOptions = {},
  ): Promise<DebugStop> {
    if (!MOVES.includes(kind)) throw new UsageError(`there is no move ${quote(String(kind))}`);
    const addresses = location === undefined ? undefined : this.#session.locate(location);
    return this.#move({ kind, reverse, count: whole("count", count ?? 1), addresses });
  }

  /** Goes to an earlier or a later step, past all breakpoints. */
  async goToStep(step: number): Promise<DebugStop> {
    return this.#move({ kind: "goto", step: whole("step", step) });
  }

  /** Ends the move that is being made, and those that wait. */
  interrupt(): void {
    this.#session.interrupt();
  }

  /** Returns its id. */
  addBreakpoint(location: string, condition?: string): number {
    return this.#session.breakpoints.add(this.#session.locate(location), condition).id;
  }

  /** Stops when a register, a variable or the word at an address changes. Returns its id. */
  addWatchpoint(place: string, condition?: string): number {
    return this.#session.breakpoints.watch(place, this.#session.scope().evaluate(place), condition).id;
  }

  remove(id: number): void {
    this.#session.breakpoints.remove(id);
  }

  /** An integer or an address is a bigint. A register or a word of memory is read as signed. */
  evaluate(expression: string, frame = 0): bigint | number {
    const scope = this.#session.scope(frame);
    return scalarOf(scope.cpu, scope.evaluate(expression));
  }

  /** Any value as `print` shows it, records and arrays too. */
  print(expression: string, frame = 0): string {
    const scope = this.#session.scope(frame);
    return showDatum(scope, scope.evaluate(expression));
  }

  /** Changes a register, a variable or `*ADDRESS`, and forgets the steps that used to follow. */
  async set(place: string, expression: string, frame = 0): Promise<void> {
    await this.#session.assign(this.#session.scope(frame).evaluate(place), expression, frame);
  }

  /** Undefined if nothing has written it, or the search was interrupted. */
  async whoWrote(place: string, frame = 0): Promise<LastWrite | undefined> {
    const write = await this.#session.whoWrote(this.#session.scope(frame).evaluate(place));
    if (!write || "kind" in write) return undefined;
    return { step: write.step, ...(write.by === "program" && { location: this.#locate(write.address) }) };
  }

  /** Each register's value, unsigned, by name. */
  registers(): Record<string, bigint> {
    const { program, cpu } = this.#session.execution;
    return Object.fromEntries(program.machine.registers.map((view) => [view.name, view.read(cpu)]));
  }

  /** Undefined unless all of the bytes exist. */
  readMemory(address: number, bytes: number): Uint8Array | undefined {
    const place = { kind: "memory", address: whole("address", address), bytes: whole("bytes", bytes) } as const;
    return readPlace(this.#session.execution.cpu, place);
  }

  /** Innermost first. */
  backtrace(most = 100): Location[] {
    const { cpu } = this.#session.execution;
    return Array.from({ length: Math.min(most, cpu.depth + 1) }, (_, level) => this.#locate(frameAddress(cpu, level)));
  }

  provideInput(input: string | Uint8Array): void {
    if (!this.#session.takesInput) throw new UsageError("the input has ended", "give `onInputWanted` to keep it open");
    this.#session.provideInput(input);
  }

  endInput(): void {
    this.#session.endInput();
  }

  async #move(move: Move): Promise<DebugStop> {
    const session = this.#session;
    const pause = await session.move(move);
    const location = this.#locate(session.execution.cpu.pc);
    return { ...causeOf(pause), step: session.step, location, text: describePause(session, pause) };
  }

  #locate(address: number): Location {
    return locationOf(frameAt(this.#session.program, address));
  }
}

function causeOf(pause: Pause): Pick<DebugStop, "reason" | "id" | "status"> {
  if (pause.kind === "breakpoint") return { reason: "breakpoint", id: pause.breakpoint.id };
  if (pause.kind === "watch") return { reason: "watchpoint", id: pause.watchpoint.id };
  if (pause.kind === "exit") return { reason: "exit", status: pause.status };
  return { reason: pause.kind === "output-limit" ? "interrupted" : pause.kind };
}

function whole(name: string, value: number): number {
  if (!(value >= 0 && (Number.isInteger(value) || value === Infinity)))
    throw new UsageError(`${name} cannot be ${value}`);
  return value;
}
