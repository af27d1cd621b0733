import fc from "fast-check";
import { expect, test } from "vitest";
import { ShadowMemory } from "../../src/tools/checks/shadow-memory";
import { checkProperty } from "../support/properties";

const SIZE = 5 * 4096;
const BASE = 2 ** 32 - SIZE;

test("shadow memory behaves as a plain array does", () => {
  const place = fc.oneof(
    fc.nat(SIZE - 1),
    fc.nat(4).map((page) => page * 4096),
  );
  const change = fc.tuple(fc.constantFrom("set", "fill", "preset"), place, place, fc.integer({ min: -1, max: 2 }));
  checkProperty(
    fc.property(fc.array(change, { maxLength: 12 }), (changes) => {
      const [shadow, plain] = [new ShadowMemory(1), new Int32Array(SIZE).fill(1)];
      for (const [kind, a, b, value] of changes) {
        const [start, end] = kind === "set" ? [a, a + 1] : [Math.min(a, b), Math.max(a, b)];
        plain.fill(value, start, end);
        if (kind === "set") shadow.set(BASE + a, value);
        else shadow[kind]({ start: BASE + start, end: BASE + end }, value);
        expect(shadow.isClear(BASE + start, end - start)).toBe(value === 0 || start === end);
      }
      expect(plain.findIndex((value, at) => shadow.get(BASE + at) !== value)).toBe(-1);
    }),
    100,
  );
});
