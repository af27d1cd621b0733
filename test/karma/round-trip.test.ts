import fc from "fast-check";
import { expect, test } from "vitest";
import { load } from "../../src";
import { writeImage } from "../../src/machines/karma/executable";
import { checkProperty } from "../support/properties";
import { karmaProgram } from "./random-programs";

function expectRoundTrip(bytes) {
  const program = load(bytes);
  const listing = program.disassemble();
  expect(load(new TextEncoder().encode(listing), { machine: program.machine }).toExecutable()).toEqual(bytes);
  return listing;
}

const word = fc.oneof(
  fc.nat(4),
  fc.nat(255),
  fc.nat(54 * 2 ** 24),
  fc.integer({ min: 0, max: 2 ** 32 - 1 }),
  fc.constantFrom(35, 92, 34, 0x7ff00000),
);

test("assembling the disassembly of a program changes nothing", () => {
  checkProperty(
    fc.property(karmaProgram, ({ source, machine }) => {
      expect(expectRoundTrip(load(source, { machine }).toExecutable())).not.toMatch(/\.(word|data|stack)/);
    }),
    100,
  );
});

test("any executable at all survives, whatever its words", () => {
  const header = fc.record({
    revision: fc.constantFrom(1, 2),
    entry: fc.nat(40),
    stack: fc.constantFrom(0xfffff, 77, 2 ** 32 - 1),
  });
  checkProperty(
    fc.property(
      header,
      fc.array(word, { maxLength: 20 }),
      fc.array(word, { maxLength: 30 }),
      (fields, code, constants) => {
        expectRoundTrip(
          writeImage({ ...fields, words: Uint32Array.from([...code, ...constants]), codeWords: code.length }),
        );
      },
    ),
    500,
  );
});

test("a disassembly has labels and typed constants", () => {
  const source = String.raw`
    a: string "café \#1 \"x\"\n"
    b: double 0.1
    double -0
    double 0x1p-1074
    char '\''
    uint64 -1
    f: ret 3
    main: la r0 a
    again: prc 0
    calli f
    jmp again
    end main`;
  const listing = expectRoundTrip(load(source).toExecutable()).replace(/ +# 0x.*/g, "");
  expect(listing).toContain(String.raw`constant_1: string "café \#1 \"x\"\n"
constant_2: double 0.1
constant_3: double -0
constant_4: double 0x1p-1074
constant_5: char '\''
constant_6: uint64 18446744073709551615

function_1:
    ret 3

main:
    la r0 constant_1
label_1:
    prc 0
    calli function_1
    jmp label_1
end main`);
});
