import type { Builder } from "../../ir/builder";
import type { I32, I64 } from "../../ir/value";
import { both } from "./arithmetic";
import type { Meaning } from "./operands";

/** The instructions that heed a pointer's byte offset. Byte 0 of a word is its lowest. */

function offsetOf(m: Builder, pointer: I64): I32 {
  return m.and(m.high(pointer), 7);
}

function shiftOf(m: Builder, pointer: I64): I64 {
  return m.extendU(m.shl(offsetOf(m, pointer), 3));
}

/** `word`, with the bits that `mask` chooses taken from `bits`. */
function merge(m: Builder, word: I64, bits: I64, mask: I64): I64 {
  return m.xor(word, m.and(m.xor(word, bits), mask));
}

const loadb: Meaning = (step, x, b) => {
  const { m } = step;
  const pointer = b.get();
  x.set(m.and(m.shrU(step.load(m.low(pointer)), shiftOf(m, pointer)), 0xff));
};

const storeb: Meaning = (step, a, b) => {
  const { m } = step;
  const [pointer, byte] = both(a, b);
  const shift = shiftOf(m, pointer);
  step.update(m.low(pointer), (word) => merge(m, word, m.shl(byte, shift), m.shl(m.i64(0xff), shift)));
};

const loadu: Meaning = (step, x, b) => {
  const { m } = step;
  const pointer = b.get();
  const [address, shift] = [m.low(pointer), shiftOf(m, pointer)];
  const first = step.load(address);
  step.when(m.eq(shift, 0), () => x.set(first));
  x.set(m.or(m.shrU(first, shift), m.shl(step.load(m.add(address, 1)), m.sub(m.i64(64), shift))));
};

const storeu: Meaning = (step, a, b) => {
  const { m } = step;
  const [pointer, value] = both(a, b);
  const [address, shift] = [m.low(pointer), shiftOf(m, pointer)];
  step.when(m.eq(shift, 0), () => step.store(address, value));
  const upper = m.shl(m.i64(-1), shift);
  step.update(address, (word) => merge(m, word, m.shl(value, shift), upper));
  step.update(m.add(address, 1), (word) => merge(m, m.shrU(value, m.sub(m.i64(64), shift)), word, upper));
};

const padd: Meaning = ({ m }, x, b) => {
  const [pointer, distance] = both(x, b);
  const bytes = m.add(m.extendU(offsetOf(m, pointer)), distance);
  x.set(m.join(m.add(m.low(pointer), m.low(m.shr(bytes, 3))), m.and(m.low(bytes), 7)));
};

export const BYTE_ACCESS = { loadb, storeb, loadu, storeu, padd };
