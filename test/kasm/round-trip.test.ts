import fc from "fast-check";
import { expect, test } from "vitest";
import { writeImage } from "../../src/machines/kasm/executable";
import { decode } from "../../src/machines/kasm/isa";
import { writeSymbols } from "../../src/machines/kasm/symbols";
import { checkProperty } from "../support/properties";
import { kasmProgram } from "./random-programs";
import { addressesOf, errorsOf, kasm, segmentsOf } from "./support";

const executable = (bytes, symbols?) => kasm(bytes, { name: "t.kexe", files: symbols ? { "t.ksym": symbols } : {} });
const imageOf = (words, data = []) =>
  writeImage("t.kasm", {
    text: new Uint8Array(Uint32Array.from(words).buffer),
    data: Uint8Array.from(data),
    filled: [],
  });

test("assembling the disassembly of a program changes nothing, with symbols or without", () => {
  checkProperty(
    fc.property(kasmProgram, fc.boolean(), (source, hasSymbols) => {
      const program = kasm(source);
      const { bytes, companions } = program.toExecutable();
      const again = kasm(executable(bytes, hasSymbols && companions.get(".ksym")).disassemble());
      expect(Buffer.from(again.toExecutable().bytes).equals(bytes)).toBe(true);
      if (hasSymbols) expect(addressesOf(again)).toMatchObject(addressesOf(program));
    }),
    60,
  );
});

test("any executable survives, with any symbols; only unused bits may be lost", () => {
  const field = fc.constantFrom(0, 0, 1, 1, 8, 31);
  const low = fc.oneof(fc.nat(60), fc.nat(0xffff), fc.constantFrom(0x1001, 0xfff8, 0x4000));
  const word = fc.oneof(
    fc.integer({ min: 0, max: 2 ** 32 - 1 }),
    fc
      .tuple(fc.oneof(fc.nat(48), fc.constantFrom(20, 27, 21, 42, 3)), field, field, low)
      .map(([op, a, b, rest]) => ((op << 26) | (a << 21) | (b << 16) | rest) >>> 0),
  );
  const data = fc.array(fc.oneof(fc.nat(255), fc.constantFrom(0, 0, 34, 92, 10, 97)), { maxLength: 60 });
  const symbol = fc.record({
    name: fc.constantFrom("x", "y", "label_0", "function_0", "data_10010000", "add", "1st", "a b"),
    address: fc.oneof(
      fc.nat(70),
      fc.nat(70).map((at) => 0x10010000 + at),
    ),
  });
  checkProperty(
    fc.property(fc.array(word, { maxLength: 20 }), data, fc.array(symbol), (words, bytes, symbols) => {
      const program = executable(imageOf(words, bytes), writeSymbols(symbols));
      const again = segmentsOf(kasm(program.disassemble()));
      expect(again.data).toEqual(segmentsOf(program).data);
      expect(again.words).toHaveLength(words.length);
      for (const [at, it] of words.entries()) expect([it, decode(it, 4 * at)?.clean]).toContain(again.words[at]);
    }),
    600,
  );
});

test("garbage in unused bits is dropped from code, and kept in words that may be data", () => {
  const [exit, sys, junk] = [0x6c400000, 0xac000000, 0xac00beef];
  expect(segmentsOf(kasm(executable(imageOf([exit, junk, junk])).disassemble())).words).toEqual([exit, sys, junk]);
});

test("a listing uses the symbols, also for far accesses", () => {
  const { bytes, companions } = kasm(
    'main: lw $t0, cell($t1)\nla $a0, text\nb main\n.data\ncell: .word text\ntext: .asciiz "a\\"b\\n"',
  ).toExecutable();
  const lines = executable(bytes, companions.get(".ksym"))
    .disassemble()
    .split("\n")
    .map((line) => line.split("#")[0].trim());
  expect(lines).toEqual(
    expect.arrayContaining([
      "main:",
      "lw $t0, cell($t1)",
      "la $a0, text",
      "b main",
      ".word text",
      '.asciiz "a\\"b\\n"',
    ]),
  );
});

test("the files have the original's layout", () => {
  const { bytes, companions } = kasm("nop\n.data\nab: .byte 7").toExecutable();
  expect(Buffer.from(bytes).toString("hex")).toBe("10000000040000001400000004000000" + "00000074" + "07000000");
  expect([...companions.get(".ksym")]).toEqual([2, 97, 98, 0, 0, 1, 16]);
});

test("a short executable is rejected, and damaged symbols are left out", () => {
  const bytes = imageOf([0x74000000], [1, 2, 3, 4]);
  expect(errorsOf(bytes.subarray(0, 22))).toContain("cut short: it has 22 bytes, but its header says 24");
  expect(errorsOf(bytes, { "t.ksym": Uint8Array.of(9, 97) })).toMatch(/^t.ksym: warning: .* cut short/);
});

test("a long run of one word is listed on one line", () => {
  const program = kasm(".data\n.word 7:100000\nnext: .byte 'x':4000\n.byte 1");
  const listing = program.disassemble();
  expect(listing.match(/\.word \w+:\d+/g)).toEqual([".word 7:100000", ".word 0x78787878:1000"]);
  expect(Buffer.compare(kasm(listing).toExecutable().bytes, program.toExecutable().bytes)).toBe(0);
});
