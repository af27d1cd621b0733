import { describe, expect, test } from "vitest";
import { check } from "../checks/support";
import { runOn } from "../support/execution";
import { compile, outputOf, run, SHOW } from "./support";

const shown = (body, before = "", choices = {}) => outputOf(`${SHOW}${before}\nentry() : void {\n${body}\n}`, choices);

describe("order", () => {
  test.each([
    ["x := 1; show(x + x++); show(x);", "2 2"],
    ["x := 1; show(x++ * 10 + x);", "12"],
    ["x := 1; x += x = 5; show(x);", "6"],
    ["x := 1; show(pair(x, ++x)); show(pair(x++, x));", "12 23"],
    ["a : s32[3]; i := 0; a[i] = ++i; show(a[0]); show(a[1]);", "1 0"],
    ["show(g + bump()); g = 1; g += bump(); show(g);", "1 3"],
    ["x := 1.5; show(x + (x = 4));", "5"],
  ])("%s", (body, expected) => {
    const before = "g : s32; bump() : s32 { return ++g; } inline pair(a : s32, b : s32) : s32 { return a * 10 + b; }";
    expect(shown(body, before)).toBe(expected);
  });

  test("a record is copied when its argument is reached", () => {
    const before = "struct s { v : s32; }; first(a : struct s, b : s32) : s32 { return a.v; }";
    expect(shown("x : struct s = { 1 }; show(first(x, x.v = 2));", before)).toBe("1");
  });
});

test.each([
  ["m := -2147483647 - 1, n := -1; show(m / n); show(m % n);", "-2147483648 0"],
  ["x := -256, n := 36; show(x >> n); show(x >> 36); show(1 << -1);", "-16 -16 -2147483648"],
  ["a : s32[2][2] = { 1, 2, 3 }; show(a[1][0]); show(a[1][1]); show(1[a][0]);", "3 0 3"],
  ['t : u8[2][3] = { "ab", "cde" }; show(t[0][2]); show(t[1][2]); show(sizeof("a" "bc"));', "0 101 4"],
  ["p : s32*= alloc(sizeof @p); @p = 7; show(*p * *p); free(p);", "49"],
  ["x := 5; { x := x + 1; show(x); } { x : s32 = x + 1; show(x); }", "6 1"],
  ["n := 0; goto late; again: { a : s32[4] = { 9 }; } goto end; late: x := 7; goto again; end: show(x);", "7"],
  ["n := 5; switch (n % 2) { case 0: do { show(n--); case 1: show(n--); } while (n > 0); }", "5 4 3 2 1"],
  ['print_string("é…");', "\xc3\xa9\xe2\x80\xa6"],
  ["const t : u8[3] = { 1, 2, 3 }; a : s16[t[2]]; show(sizeof a);", "6"],
  [
    "show(-0.0 ? 1 : 2); show((u8)300.5); show((s32)1e20); show((u32)-1.0); show((s32)(0.0 / 0));",
    "2 44 2147483647 0 0",
  ],
])("%s", (body, expected) => {
  expect(shown(body)).toBe(expected);
});

test("arguments swap places, and go on the stack past the fourth word", () => {
  const before = `turn(n : s32, a : s32, b : s32, c : s32, d : f64, e : u8) : s32 {
    return n ? turn(n - 1, b, c, a, d + 1, e + 100) : a * 1000000 + b * 100000 + c * 10000 + d * 1000 + e;
  }`;
  expect(shown("show(turn(4, 1, 2, 3, 1, 0));", before)).toBe("2315144");
});

test("initial values can hold addresses", () => {
  const before = `struct node { next : struct node*; name : u8*; }; table : s16[4] = { 1, 2, 3, 4 };
    ring : struct node = { &ring, "ring" + 1 }; third := &table[3] - 1; place : u32 = table;`;
  const body = "print_string(ring.next->next->name); show(@third); show(place == table);";
  expect(shown(body, before)).toBe("ing3 1");
});

test("records may point to each other", () => {
  const before = "struct a { other : struct b*; }; struct b { own : struct a; value : s32; };";
  expect(shown("x : struct b = { { &x }, 4 }; show(x.own.other->value);", before)).toBe("4");
});

test("entry may be called again, and its result is the exit status", () => {
  expect(run("n : s32; entry() : s32 { return n++ < 3 ? entry() + 100 : 1; }").stop.status).toBe(301 % 256);
});

test("quirks change nothing", () => {
  expect(shown("x := -7; show(x / 2); show(x < 0);", "", { quirks: true })).toBe("-3 1");
});

test("a jump table is not taken for a return by the checks", () => {
  const cases = [1, 2, 3, 4, 6].map((value) => `case ${value}: f(0);`).join(" ");
  const source = `f(n : s32) : void { switch (n) { case 0: break; ${cases} case 7: f(5); } } entry() : void { f(7); }`;
  expect(check(source, { name: "test.k" })).toMatchObject({ stop: "exit", found: [] });
});

describe("comptime", () => {
  test("calls a function further down, which uses what is declared between them", () => {
    const before =
      "a : u8[comptime f()]; const K := 4; struct s { v : s32[K]; }; f() : s32 { return sizeof(struct s); }";
    expect(shown("show(sizeof a);", before)).toBe("16");
  });

  test("gives records and pointers to constants", () => {
    const before = `const NAMES : u8*[2] = { "no", "yes" }; struct r { flag : u8; name : u8*; size : f32; };
      pick(i : s32) : struct r { it : struct r = { i, NAMES[i] + 1, i / 4.0 }; return it; }
      kept := comptime pick(1);`;
    expect(shown("print_string(kept.name); show(kept.size * 8); print_string((comptime pick(0)).name);", before)).toBe(
      "es2 o",
    );
  });

  test("recurses as deeply as a run does", () => {
    expect(shown("show(comptime sum(50000));", "sum(n : s32) : s32 { return n ? n + sum(n - 1) : 0; }")).toBe(
      "1250025000",
    );
  });

  test("may pass by what it does not reach", () => {
    const before = "g : s32; f(n : s32) : s32 { if (n < 0) { kasm { nop } return g; } return n; }";
    expect(shown("show(comptime f(3));", before)).toBe("3");
  });
});

describe("kasm", () => {
  test("variables survive a block that changes every register it may", () => {
    const registers = "at v0 v1 a0 a1 a2 a3 t0 t1 t2 t3 t4 t5 t6 t7 t8 t9 ra".split(" ");
    const block = `kasm {\n${registers.map((name) => `li $${name}, 99`).join("\n")}\n}`;
    expect(shown("show(f(3));", `f(a : s32) : s32 { b := a + 1; ${block} return a * b; }`)).toBe("12");
  });

  test("each copy of an inline function has its own labels, and its data is shared", () => {
    const before = `inline sum(n : u32) : u32 { kasm {\n clr $t0\ntop: add $t0, $t0, $a0\n addi $a0, $a0, -1\n bgtz $a0, top\n} }
      inline count() : s32 { kasm {\n.data\nn: .word 0\n.text\n lw $t0, n\n addi $t0, $t0, 1\n sw $t0, n\n} }`;
    expect(shown("show(sum(3)); show(sum(4)); show(count()); show(count());", before)).toBe("6 10 1 2");
  });

  test("a block can call a function, and jump to a label of another block", () => {
    expect(shown("n := 4; kasm {\n li $a0, 8\n jal show\n j over\n} n = 5; kasm { over: } show(n);")).toBe("8 4");
  });

  test("a block can include a KASM file with the K file's name", () => {
    const program = compile('entry() : s32 { kasm { .include "test.kasm" } }', { "test.kasm": "li $t0, 9" });
    expect(runOn(program).state.stop.status).toBe(9);
  });

  test("a definition holds for the blocks of later functions", () => {
    const before = "never() : void { kasm { .define SIX 6 } } six() : s32 { kasm { li $t0, SIX } }";
    expect(shown("kasm {\n li $a0, SIX\n jal show\n} show(six());", before)).toBe("6 6");
  });

  test("a block can use std.kasm", () => {
    expect(shown('kasm {\n.include "std.kasm"\nPRINT_STRING("hi")\n}')).toBe("hi");
  });
});

test("a file is included once, under any path", () => {
  const files = { "lib/a.k": '%include "../lib/a.k"\none() : s32 { return 1; }' };
  const { symbols } = compile('%include "lib/a.k"\n%include "./lib/a.k"\nentry() : s32 { return one(); }', files);
  expect(symbols.map(({ name }) => name)).toEqual(["entry", "one"]);
});
