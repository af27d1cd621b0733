import { Op } from "../../ir/operations";
import { PAGE_BYTES } from "../state";
import { Wasm, WasmFunction } from "./wasm-function";
import { encodeModule } from "./wasm-module";

const BYTES_PER_ROUND = 64;

/** Takes the byte addresses of two pages, and gives 1 if they hold the same. */
export type PageComparer = (a: number, b: number) => number;

let module: WebAssembly.Module | undefined;

function compare(): WasmFunction {
  const [a, b] = [0, 1];
  const f = new WasmFunction(2);
  const end = f.newLocal("i32");
  f.get(a).i32(PAGE_BYTES).op(Op.Add).set(end).open(Wasm.Loop, "round").i64(0n);
  for (let offset = 0; offset < BYTES_PER_ROUND; offset += 8) {
    f.get(a).load("i64", 8, offset).get(b).load("i64", 8, offset).op(Op.Xor64).op(Op.Or64);
  }
  f.i64(0n).op(Op.Ne64).open(Wasm.If).i32(0).op(Wasm.Return).end();
  for (const pointer of [a, b]) f.get(pointer).i32(BYTES_PER_ROUND).op(Op.Add).set(pointer);
  return f.get(a).get(end).op(Op.Ne).branchIf("round").end().i32(1);
}

/** In WebAssembly, because it is fast from the first call, and JavaScript only after many. */
export function createPageComparer(memory: WebAssembly.Memory): PageComparer {
  const functions = [{ name: "compare", signature: 0, body: compare() }];
  module ??= new WebAssembly.Module(
    encodeModule({ signatures: [["i32", "i32"]], imports: [], functions, tableSize: 0 }),
  );
  return new WebAssembly.Instance(module, { env: { memory } }).exports.compare as PageComparer;
}
