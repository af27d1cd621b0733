/** Finds the variables of a frame for the debugger, by undoing what the frames inside it have done to the registers. */

import { GENERAL, R, registerNumber } from "../machines/kasm/registers";
import type { Cpu } from "../model/cpu";
import type { Variable as ShownVariable, Storage } from "../model/debug-info";
import { readWord } from "./check/objects";
import type { StaticObject, Variable } from "./check/tree";
import { isScalar, wordsIn } from "./check/types";
import type { FrameState, Location, Visible } from "./generate/listing";
import { CALLEE_SAVED } from "./generate/registers";

export interface DebugTables {
  readonly globals: readonly Variable[];
  frameAt(address: number): FrameState | undefined;
  /** Undefined if the program has no need of the object. */
  addressOf(object: StaticObject): number | undefined;
}

const UNAVAILABLE: Storage = { kind: "unavailable" };

export function variablesAt(cpu: Cpu, level: number, tables: DebugTables): ShownVariable[] {
  const frame = new UnwoundFrame(cpu, tables);
  for (let inner = 0; inner < Math.min(level, cpu.depth); inner++) frame.stepOut(cpu.callSite(cpu.depth - 1 - inner));
  const shown: ShownVariable[] = [];
  const show = (variable: Variable, storage: Storage): number =>
    shown.push({ name: variable.name.text, role: variable.role, type: variable.type, storage });
  for (const visible of inOrderOfScope(frame.state?.visible)) show(visible.variable, frame.storageOf(visible));
  for (const variable of tables.globals) show(variable, frame.storageOf({ variable, home: [], isInMemory: true }));
  return shown;
}

/** The innermost scope first, and each in the order of its declarations. */
function inOrderOfScope(innermost: Visible | undefined): Visible[] {
  const scopes: Visible[][] = [];
  let previous: Visible | undefined;
  for (let visible = innermost; visible; visible = visible.outer) {
    if (visible.variable.scope !== previous?.variable.scope) scopes.push([]);
    scopes[scopes.length - 1].push(visible);
    previous = visible;
  }
  return scopes.flatMap((scope) => scope.reverse());
}

class UnwoundFrame {
  state: FrameState | undefined;
  /** `$sp` as it is in this frame's body. */
  private stack: number | undefined;
  /** Where the inner frames have put this one's registers. */
  private readonly moved = new Map<string, Storage>();
  private isInnermost = true;

  constructor(
    private readonly cpu: Cpu,
    private readonly tables: DebugTables,
  ) {
    this.arriveAt(cpu.pc, cpu.get(GENERAL[R.Sp]));
  }

  stepOut(callSite: number): void {
    const { state, stack } = this;
    this.isInnermost = false;
    if (!state || stack === undefined) for (const name of CALLEE_SAVED) this.moved.set(name, UNAVAILABLE);
    else if (state.phase === "complete") {
      for (const [name, offset] of state.layout.saved)
        this.moved.set(name, { kind: "memory", address: (stack + offset) >>> 0 });
    }
    this.arriveAt(callSite, state && stack !== undefined ? stack + state.layout.bytes : undefined);
  }

  storageOf({ variable: { object, type }, home, isInMemory }: Omit<Visible, "outer">): Storage {
    if (object) return this.storageOfObject(object);
    if (isInMemory) return memoryAt(this.wordAt(home[0]));
    if (home.length === 1) return this.storageAt(home[0], type.bytes);
    // No storage names two places, so an `f64` in two registers can be seen but not changed.
    return constantOf(
      home.map((location) => this.wordAt(location)),
      type.bytes,
    );
  }

  private arriveAt(address: number, stack: number | undefined): void {
    this.state = this.tables.frameAt(address);
    const { phase = "unknown", layout } = this.state ?? {};
    if (stack === undefined || !layout || phase === "unknown") this.stack = undefined;
    else this.stack = phase === "absent" ? stack - layout.bytes : stack;
  }

  private storageOfObject(object: StaticObject): Storage {
    const address = this.tables.addressOf(object);
    if (address !== undefined || object.role !== "constant" || !isScalar(object.type)) return memoryAt(address);
    const { bytes } = object.type;
    const words = Array.from({ length: wordsIn(object.type) }, (_, at) => readWord(object, 4 * at, Math.min(bytes, 4)));
    return constantOf(
      words.map((word) => (word === undefined ? word : this.wordAt(word))),
      bytes,
    );
  }

  private storageAt(location: Location, bytes: number): Storage {
    if (typeof location === "number" || location.kind === "static" || location.kind === "stack") {
      return constantOf([this.wordAt(location)], bytes);
    }
    if (location.kind !== "register") return memoryAt(this.wordAt({ ...location, kind: "stack" }));
    const { name } = location;
    if (!this.isInnermost && !CALLEE_SAVED.includes(name)) return UNAVAILABLE;
    return this.moved.get(name) ?? { kind: "register", register: GENERAL[registerNumber(name, false) ?? R.Zero] };
  }

  private wordAt(location: Location): number | undefined {
    if (typeof location === "number") return location;
    if (location.kind === "static" || location.kind === "stack") {
      const base = location.kind === "static" ? this.tables.addressOf(location.object) : this.stack;
      return base === undefined ? undefined : base + location.offset;
    }
    const storage = this.storageAt(location, 4);
    if (storage.kind === "register") return this.cpu.get(storage.register);
    return storage.kind === "memory" ? this.cpu.memory.peek(storage.address, 4)?.getUint32(0, true) : undefined;
  }
}

function memoryAt(address: number | undefined): Storage {
  return address === undefined ? UNAVAILABLE : { kind: "memory", address: address >>> 0 };
}

function constantOf(words: readonly (number | undefined)[], bytes: number): Storage {
  if (!words.every((word) => word !== undefined)) return UNAVAILABLE;
  const bits = words.reduceRight((high, word) => (high << 32n) | BigInt(word >>> 0), 0n);
  return { kind: "constant", bits: BigInt.asUintN(8 * bytes, bits) };
}
