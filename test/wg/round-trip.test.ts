import fc from "fast-check";
import { expect, test } from "vitest";
import { decode, encode, INSTRUCTIONS } from "../../src/machines/wg/isa";
import { Rejection } from "../../src/source/diagnostics";
import { assemble } from "../support/execution";
import { checkProperty } from "../support/properties";
import { wgProgram } from "./random-programs";
import { assembleWg, withMain } from "./support";

function expectRoundTrip(program) {
  const loaded = assemble(program.toExecutable().bytes);
  expect(loaded.image).toEqual(program.image);
  const { symbols, ...sections } = assemble(loaded.disassemble(), { machine: "wg" }).image;
  expect(program.image).toMatchObject(sections);
  expect(symbols).toEqual(expect.arrayContaining(program.image.symbols));
}

const mode = fc.constantFrom(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 32, 63);
const data = fc.oneof(fc.constantFrom(0, 2048, 16383, 16384), fc.nat(2 ** 20 - 1));
const word = fc
  .tuple(
    fc.constantFrom(...Array.from(INSTRUCTIONS.values(), ({ opcode }) => opcode)),
    fc.nat(15),
    mode,
    mode,
    data,
    data,
  )
  .map((fields) => fields.reduce((all, field, at) => (all << [8n, 4n, 6n, 6n, 20n, 20n][at]) | BigInt(field), 0n));

test("every instruction has exactly one word", () => {
  checkProperty(
    fc.property(word, (bits) => decode(bits) === undefined || encode(decode(bits)) === bits),
    3000,
  );
});

test("an executable, and its disassembly, give the program back", () => {
  checkProperty(
    fc.property(wgProgram, (source) => expectRoundTrip(assemble(source, { machine: "wg" }))),
    60,
  );
});

test("so they do whatever words the code and the data hold", () => {
  const value = fc.oneof(
    word,
    fc.bigInt({ min: -9n, max: 70000n }),
    fc.constantFrom('"a\\"b\\n"', '"\\xff"', '""', '$"é"', "1e5", 0),
  );
  const values = fc.array(value, { minLength: 1, maxLength: 20 }).map((all) => all.join(" "));
  checkProperty(
    fc.property(fc.array(word, { maxLength: 30 }), values, values, (code, rom, data) => {
      const body = ["push 1<<40", ...code.map((bits) => `word ${bits}`), "push 1<<41", "push $table"].join(" / ");
      expectRoundTrip(assembleWg(withMain(body, `rom table ${rom} / data ${data} / space gap 9 / last:`)));
    }),
    200,
  );
});

test("a damaged executable is refused with a reason", () => {
  const { bytes } = assembleWg(withMain('output *"hello"')).toExecutable();
  const read = (content) => () => assemble(content, { name: "a.wgx" });
  for (let at = 0; at < bytes.length; at++) {
    expect(read(bytes.with(at, bytes[at] ^ 0x40))).toThrow(Rejection);
    expect(read(bytes.subarray(0, at))).toThrow(Rejection);
  }
  expect(read(bytes.with(8, 2))).toThrow("format version 2");
});
