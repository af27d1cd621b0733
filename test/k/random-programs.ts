/** Random programs, each written both in K and in C. They always end, and do nothing that either language leaves open. */

const INTEGERS = ["u8", "s8", "u16", "s16", "u32", "s32", "u32", "s32"];
const EDGES = [0, 1, 2, 3, 7, 8, 31, 32, 127, 128, 255, 256, 32767, 32768, 65535, 65536, 2 ** 31 - 1];

export const C_PRELUDE = `#include <stdio.h>
typedef unsigned char u8; typedef signed char s8; typedef unsigned short u16; typedef short s16;
typedef unsigned u32; typedef int s32; typedef float f32; typedef double f64;
struct rec { u8 a; s16 b; u32 c; s8 d[3]; };
struct big { struct rec r; u16 h[37]; };
`;

export const K_PRELUDE = `%include "std.k"
struct rec { a : u8; b : s16; c : u32; d : s8[3]; };
struct big { r : struct rec; h : u16[37]; };
`;

/** Text holds `«K¦C»` wherever the two differ. */
const either = (k, c) => `«${k}¦${c}»`;

/** Functions named from `prefix`, of which the last, `PREFIXmain() : u32`, gives a checksum. */
export function randomProgram(seed, prefix = "") {
  const text = new Generator(seed, prefix).program();
  return { k: text.replace(/«(.*?)¦.*?»/g, "$1"), c: text.replace(/«.*?¦(.*?)»/g, "$1") };
}

class Generator {
  functions = [];
  variables = [];
  names = 0;

  constructor(seed, prefix) {
    this.state = seed >>> 0;
    this.prefix = prefix;
  }

  below(count) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * count);
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  several(most, make) {
    return Array.from({ length: 1 + this.below(most) }, make);
  }

  declare(name, type, suffix = "") {
    return either(`${name} : ${type}${suffix}`, `${type} ${name}${suffix}`);
  }

  place() {
    const index = (length) => `(u32)${this.pick(this.variables).name} % ${length}`;
    if (this.below(3) > 0) return this.pick(this.variables.filter(({ isCounter }) => !isCounter)).name;
    return this.pick(["r.a", "r.b", "r.c", `r.d[${index(3)}]`, `w.h[${index(37)}]`, "w.r.b", "w.h[36]", "(*p)"]);
  }

  value(depth = 3) {
    const inner = () => this.value(depth - 1);
    const leaves = [
      () => this.place(),
      () => this.pick(this.variables).name,
      () => `${this.pick(EDGES)}${this.pick(["", "", "u"])}`,
    ];
    if (depth === 0) return this.pick(leaves)();
    const operation = () => `(${inner()} ${this.pick("+ - * & | ^ + - < <= > >= == != && ||".split(" "))} ${inner()})`;
    return this.pick([
      ...leaves,
      operation,
      operation,
      operation,
      () => `(${inner()} ${this.pick(["/", "%"])} ((${inner()} & 1023) + 1))`,
      () => `(${inner()} ${this.pick(["<<", ">>"])} (${inner()} & 31))`,
      () => `(${this.pick(["-", "~", "!", `(${this.pick(INTEGERS)})`])}${inner()})`,
      () => `(${inner()} ? ${inner()} : ${inner()})`,
      () =>
        `(s32)((${this.pick(["f32", "f64"])})(s16)${inner()} ${this.pick("+-*/")} ${this.pick(["0.3", "7.1f", "x"])})`,
      () => this.call(this.pick(this.functions), depth) ?? inner(),
    ])();
  }

  /** Calls are rationed, since their cost multiplies. */
  call(callee, depth) {
    if (!callee || this.calls-- <= 0) return undefined;
    const args = callee.parameters.map(() => this.value(Math.min(1, depth - 1)));
    const call = `${this.below(4) === 0 ? either("inline ", "") : ""}${callee.name}(${["r", ...args].join(", ")})`;
    return `(${call})${callee.result === "struct rec" ? ".b" : ""}`;
  }

  local() {
    const [name, type, value] = [`v${this.names++}`, this.pick(INTEGERS), this.value(2)];
    this.variables.push({ name });
    return `${this.declare(name, type)}${this.below(5) === 0 ? either("", " = 0") : ` = ${value}`};`;
  }

  mix(value) {
    return `sum = sum * 31 + ${value};`;
  }

  block(depth, jumps) {
    const { length } = this.variables;
    const statements = this.several(5, () => this.statement(depth, jumps));
    const mixed = this.variables.splice(length).map(({ name }) => this.mix(name));
    return `{\n${[...statements, ...mixed].join("\n")}\n}`;
  }

  loop(depth) {
    const name = `i${this.names++}`;
    const [start, rounds] = [`${this.declare(name, "s32")} = 0;`, this.below(4)];
    this.variables.push({ name, isCounter: true });
    const body = this.block(depth - 1, ["break;", "continue;"]);
    const loop = this.pick([
      () => `for (${start} ${name} < ${rounds}; ${name}++) ${body}`,
      () => `{ ${start} while (${name}++ < ${rounds}) ${body} }`,
      () => `{ ${start} do ${body} while (++${name} < ${rounds}); }`,
      () => `{ ${start} ${name}_top: do ${body} while (0); if (++${name} < ${rounds}) goto ${name}_top; }`,
      () =>
        `{ ${start} if (${this.value(1)}) goto ${name}_in; for (; ${name} < ${rounds}; ${name}++) { sum ^= 70000; ${name}_in: ${body} } }`,
    ])();
    this.variables.pop();
    return loop;
  }

  switch(depth, jumps) {
    const scale = this.pick([1, 1000]);
    const labels = new Set(
      this.several(12, () => (this.below(8) ? `case ${(this.below(12) - 3) * scale}:` : "default:")),
    );
    const cases = [...labels].map(
      (label) => `${label} { ${this.mix(this.value(1))} } ${this.pick(["break;", "", ...jumps])}`,
    );
    return `switch (((s32)(${this.value(1)} & 15) - 4) * ${scale}) { ${cases.join("\n")} ${this.block(depth - 1, jumps)} }`;
  }

  statement(depth, jumps) {
    const simple = [
      () => this.local(),
      () => this.local(),
      () => this.mix(this.value()),
      () => `${this.place()} ${this.pick(["=", "=", "+=", "-=", "*=", "^=", "|="])} ${this.value()};`,
      () => `${this.place()}${this.pick(["++", "--"])};`,
      () =>
        this.pick(["w.r = r;", "r = w.r;", `{ ${this.declare("copy", "struct big")} = w; copy.h[3]++; w = copy; }`]),
      () => `if (${this.value(2)} && (sum & 4)) ${this.pick([...jumps, ...jumps, this.return()])}`,
    ];
    const compound = [
      () => `if (${this.value()}) ${this.block(depth - 1, jumps)}`,
      () => `if (${this.value()}) ${this.block(depth - 1, jumps)} else ${this.block(depth - 1, jumps)}`,
      () => this.loop(depth),
      () => this.loop(depth),
      () => this.switch(depth, jumps),
    ];
    return this.pick(depth > 0 ? [...simple, ...compound] : simple)();
  }

  return() {
    return this.result === "struct rec" ? "{ r.b += sum; return r; }" : "return sum & 1 ? sum ^ r.c : sum + w.h[3];";
  }

  function(name, isMain) {
    const parameters = isMain ? [] : this.several(6, (_, at) => ({ name: `a${at}`, type: this.pick(INTEGERS) }));
    this.result = isMain ? "u32" : this.pick([...INTEGERS, "struct rec", "struct rec"]);
    this.variables = [...parameters, { name: "sum" }, { name: "cell" }];
    this.calls = 3;
    const declared = parameters.map((it) => this.declare(it.name, it.type));
    const record = this.declare("r", "struct rec");
    const isInline = this.below(3) === 0;
    const lines = [
      `${either(isInline ? "inline " : "", `static ${this.result} `)}${name}(${isMain ? "" : [record, ...declared].join(", ")})`,
      `${either(` : ${this.result}`, "")} {`,
      isMain ? `${record} = { 200, -5, 77, { 1, -2 } };` : "",
      `${this.declare("sum", "u32")} = ${this.below(1000)}; ${this.declare("x", "f64")} = 1.25 + (sum & 7);`,
      `${this.declare("w", "struct big")} = { r, { 9, 8 } };`,
      `${this.declare("cell", "s16")} = 3; ${this.declare("p", "s16*")} = &cell;`,
      // Enough variables that some functions run out of registers.
      ...this.several(this.pick([3, 30]), () => this.local()),
    ];
    this.calls = 3;
    lines.push(this.block(3, []), this.block(2, []), ...this.variables.map((it) => this.mix(it.name)));
    this.calls = Infinity;
    if (isMain) lines.push(...this.functions.map((callee) => this.mix(this.call(callee, 1))));
    this.functions.push({ name, parameters, result: this.result });
    return `${lines.join("\n")}\n${this.return()}\n}\n`;
  }

  program() {
    const helpers = this.several(3, (_, at) => this.function(`${this.prefix}f${at}`, false));
    return helpers.join("") + this.function(`${this.prefix}main`, true);
  }
}
