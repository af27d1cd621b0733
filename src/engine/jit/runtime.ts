import { Op } from "../../ir/operations";
import { MODE_SPREAD } from "../sites";
import { CALL_STACK_ENTRIES, Control, LOOKUP, LOOKUP_ENTRIES, LOOKUP_ENTRY_BYTES } from "../state";
import { Wasm, WasmFunction } from "./wasm-function";
import { encodeModule, type Signature } from "./wasm-module";

/**
 * The WebAssembly that joins regions together.
 *
 * A region is a function `(depth, room, address) -> target`. `depth` is that of the guest's call stack, and `room` is
 * how many bytes of the host's stack it may use. All guest state is in memory whenever a region is entered or left.
 * If the guest returns, the result is where to, and `Reason` stays `Returned`. Otherwise the region stores `Pc`
 * and an `exitWord` in `Reason`, and the result is `LEFT`.
 *
 * A guest call is a real call. If the result is not the expected return address, the caller calls `finish`, which
 * runs whatever must be run until that call has returned. Nothing depends on the guest keeping to its conventions:
 * giving up a WebAssembly frame is always right, only slower.
 */
export enum Reason {
  Returned = 0,
  /** Go on at `Pc`, in any way. */
  Jump = 1,
  /** The interpreter must run the instruction at `Pc`. */
  Interpret = 2,
  /** Give up every frame, and go back to JavaScript. */
  Unwind = 3,
}

export const LEFT = -1;

const EXIT = { reasonMask: 3, packed: 4, depthShift: 3, depthMask: 31, missedShift: 8 } as const;

/**
 * Regions have many exits, so each stores one word and `finish` unpacks it into `Reason`, `Depth` and `Missed`.
 * @param inlinedDepth The calls made since the region was entered that have not returned.
 */
export function exitWord(reason: Reason, inlinedDepth: number, missedRegion: number): number {
  return reason | EXIT.packed | (inlinedDepth << EXIT.depthShift) | (missedRegion << EXIT.missedShift);
}

export const SIGNATURES: readonly Signature[] = [
  ["i32", "i32", "i32"],
  ["i32", "i32", "i32", "i32", "i32"],
  ["i32", "i64"],
  ["i32"],
  [],
];

/** Indexes into `SIGNATURES`. */
export enum Shape {
  Region = 0,
  Finish = 1,
  Print = 2,
  OneWord = 3,
  Nothing = 4,
}

/** The first entries of each region's table. They are not imports, since V8 compiles a wrapper for each in every module. */
export const HELPERS = [
  /** Has a region's shape: runs the region at `address`, or leaves for it. */
  { name: "enter", signature: Shape.Region },
  /** `(result, expected, depth, room, mode)`: whether the caller at that depth and mode can go on at `expected`. */
  { name: "finish", signature: Shape.Finish },
  /** `(at, number)`: writes decimal digits and returns the address after them. */
  { name: "printUnsigned", signature: Shape.Print },
  { name: "printSigned", signature: Shape.Print },
  /** Interprets the instruction at `Pc`: whether the region can go on after it. */
  { name: "serve", signature: Shape.Nothing },
] as const;

export type Helper = (typeof HELPERS)[number]["name"];

export enum LookupField {
  Address = 0,
  Mode = 4,
  /** The region's index in the table, or 0. */
  Region = 8,
}

export function lookupEntry(address: number, mode: number, shift: number): number {
  return LOOKUP + (((address >>> shift) + mode * MODE_SPREAD) & (LOOKUP_ENTRIES - 1)) * LOOKUP_ENTRY_BYTES;
}

enum Own {
  Interpret = 0,
  Serve = 1,
  PrintUnsigned = 4,
}

const FINISH_FRAME_BYTES = 256;

const read = (f: WasmFunction, slot: Control): WasmFunction => f.i32(0).load("i32", 4, slot * 4);

function write(f: WasmFunction, slot: Control, value: () => unknown): void {
  f.i32(0);
  value();
  f.store("i32", 4, slot * 4);
}

/** Leaves on the stack the table index of the region at an address, or 0. */
function findRegion(f: WasmFunction, address: number, shift: number): void {
  const entry = f.newLocal("i32");
  f.get(address).i32(shift).op(Op.ShrU);
  read(f, Control.Mode).i32(MODE_SPREAD).op(Op.Mul).op(Op.Add);
  f.i32(LOOKUP_ENTRIES - 1)
    .op(Op.And)
    .i32(LOOKUP_ENTRY_BYTES)
    .op(Op.Mul)
    .tee(entry);
  f.load("i32", 4, LOOKUP + LookupField.Region).i32(0);
  f.get(entry)
    .load("i32", 4, LOOKUP + LookupField.Address)
    .get(address)
    .op(Op.Eq);
  f.get(entry).load("i32", 4, LOOKUP + LookupField.Mode);
  read(f, Control.Mode).op(Op.Eq).op(Op.And).op(Wasm.Select);
}

function enter(shift: number): WasmFunction {
  const [depth, room, address] = [0, 1, 2];
  const f = new WasmFunction(3);
  const region = f.newLocal("i32");
  findRegion(f, address, shift);
  f.tee(region).op(Op.IsZero).ifUnlikely();
  write(f, Control.Pc, () => f.get(address));
  write(f, Control.Reason, () => f.i32(exitWord(Reason.Jump, 0, 0)));
  f.i32(LEFT).op(Wasm.Return).end();
  return f.get(depth).get(room).get(address).get(region).callIndirect(Shape.Region);
}

function finish(shift: number): WasmFunction {
  const [result, expected, base, room, mode] = [0, 1, 2, 3, 4];
  const f = new WasmFunction(5);
  const [depth, pc, region, exit] = Array.from({ length: 4 }, () => f.newLocal("i32"));
  const reasonIs = (reason: Reason): WasmFunction => read(f, Control.Reason).i32(reason).op(Op.Eq);
  f.get(base).i32(1).op(Op.Add).set(depth);
  f.open(Wasm.Loop, "again");

  reasonIs(Reason.Returned).open(Wasm.If);
  write(f, Control.Pc, () => f.get(result));
  write(f, Control.Depth, () => f.get(depth).i32(0).get(depth).op(Op.LtS).op(Op.Sub));
  write(f, Control.Reason, () => f.i32(Reason.Jump));
  f.end();
  read(f, Control.Reason).tee(exit).i32(EXIT.packed).op(Op.And).open(Wasm.If);
  write(f, Control.Depth, () =>
    f.get(exit).i32(EXIT.depthShift).op(Op.ShrU).i32(EXIT.depthMask).op(Op.And).get(depth).op(Op.Add),
  );
  write(f, Control.Missed, () => f.get(exit).i32(EXIT.missedShift).op(Op.ShrU));
  write(f, Control.Reason, () => f.get(exit).i32(EXIT.reasonMask).op(Op.And));
  f.end();
  reasonIs(Reason.Unwind).open(Wasm.If).i32(0).op(Wasm.Return).end();
  read(f, Control.Pc).set(pc);

  read(f, Control.Depth).tee(depth).get(base).op(Op.LeS).open(Wasm.If);
  reasonIs(Reason.Jump).get(depth).get(base).op(Op.Eq).op(Op.And);
  f.get(pc).get(expected).op(Op.Eq).op(Op.And);
  read(f, Control.Mode).get(mode).op(Op.Eq).op(Op.And).open(Wasm.If);
  write(f, Control.Reason, () => f.i32(Reason.Returned));
  f.i32(1).op(Wasm.Return).end();
  f.i32(0).op(Wasm.Return).end();

  findRegion(f, pc, shift);
  f.tee(region).i32(0).op(Op.Ne);
  reasonIs(Reason.Jump).op(Op.And).get(depth).i32(CALL_STACK_ENTRIES).op(Op.LtS).op(Op.And).open(Wasm.If);
  write(f, Control.Reason, () => f.i32(Reason.Returned));
  f.get(depth).get(room).i32(FINISH_FRAME_BYTES).op(Op.Sub).get(pc).get(region).callIndirect(Shape.Region).set(result);
  f.op(Wasm.Else).get(base).op(Wasm.Call, Own.Interpret).set(result).end();

  return f.branch("again").end().op(Wasm.Unreachable);
}

function printUnsigned(): WasmFunction {
  const [at, number] = [0, 1];
  const f = new WasmFunction(2);
  const [end, rest] = [f.newLocal("i32"), f.newLocal("i64")];
  f.get(at).set(end).get(number).set(rest);
  f.open(Wasm.Loop, "count").get(end).i32(1).op(Op.Add).set(end);
  f.get(rest).i64(10n).op(Op.DivU64).tee(rest).i64(0n).op(Op.Ne64).branchIf("count").end();
  f.get(end).set(at);
  f.open(Wasm.Loop, "digit").get(at).i32(1).op(Op.Sub).tee(at);
  f.get(number).get(number).i64(10n).op(Op.DivU64).tee(number).i64(10n).op(Op.Mul64).op(Op.Sub64);
  f.op(Op.Low).i32(48).op(Op.Add).store("i32", 1, 0);
  f.get(number).i64(0n).op(Op.Ne64).branchIf("digit").end();
  return f.get(end);
}

function printSigned(): WasmFunction {
  const [at, number] = [0, 1];
  const f = new WasmFunction(2);
  f.get(number).i64(0n).op(Op.LtS64).open(Wasm.If);
  f.get(at).i32(45).store("i32", 1, 0).get(at).i32(1).op(Op.Add).set(at);
  f.i64(0n).get(number).op(Op.Sub64).set(number).end();
  return f.get(at).get(number).op(Wasm.Call, Own.PrintUnsigned);
}

export type RegionFunction = (depth: number, room: number, address: number) => number;

export interface Runtime {
  /** In the order of `HELPERS`. */
  readonly helpers: readonly unknown[];
  readonly table: WebAssembly.Table;
  readonly enter: RegionFunction;
  readonly finish: (result: number, expected: number, depth: number, room: number, mode: number) => number;
}

export interface RuntimeCallbacks {
  /** Interprets until compiled code can take over or the depth is down to `floor`, and sets `Reason`. */
  interpret(floor: number): number;
  serve(): number;
}

const modules = new Map<number, WebAssembly.Module>();

/** @param shift The logarithm of the instruction size. */
export function createRuntime(memory: WebAssembly.Memory, shift: number, callbacks: RuntimeCallbacks): Runtime {
  let module = modules.get(shift);
  if (!module) {
    const bodies = [
      enter(shift),
      finish(shift),
      printUnsigned(),
      printSigned(),
      new WasmFunction(0).op(Wasm.Call, Own.Serve),
    ];
    const functions = bodies.map((body, index) => ({ ...HELPERS[index], body }));
    const imports = [
      { name: "interpret", signature: Shape.OneWord },
      { name: "serve", signature: Shape.Nothing },
    ];
    module = new WebAssembly.Module(encodeModule({ signatures: SIGNATURES, imports, functions, tableSize: 1 }));
    modules.set(shift, module);
  }
  const { exports } = new WebAssembly.Instance(module, { env: { memory, ...callbacks } });
  return {
    helpers: HELPERS.map(({ name }) => exports[name]),
    table: exports.table as WebAssembly.Table,
    enter: exports.enter as RegionFunction,
    finish: exports.finish as Runtime["finish"],
  };
}
