import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checkProperty } from "../support/properties";
import { problemsIn, STD } from "./support";

const BEFORE = `struct p { x : s32; a : u8[2]; }; const C : struct p = { 1 }; g : s32; v() : void {} f(n : s32) : s32 { return 1 / n; }`;

test.each([
  ["x : s32* = 1.5;", "12: `x` is `s32*`, but this is `f64`"],
  ["x : s32* = &C;", "12: `x` is `s32*`, but this is `struct p*` (if that is meant, cast it with `(s32*)`)"],
  ["f(C);", "3: parameter `n` of `f` is `s32`, but this is `struct p`"],
  ["f();", "1: `f` takes 1 argument, but is given 0 (it is `f(n : s32) : s32`)"],
  ["g = f;", "5: `f` is a function, not a value"],
  ["g(1);", "1: `g` is `s32`, not a function"],
  ["g = 1.5 % 2;", "5: `%` cannot take `f64` and `s32`"],
  ["g = C + 1;", "5: `+` cannot take `struct p` and `s32`"],
  ["x := v();", "6: this is `void`"],
  ["if (C) ;", "5: a condition must be a number or a pointer, but this is `struct p`"],
  ["C.a[1] = 2;", "1: `C` is `const`, so it cannot be changed"],
  ["f(1) = 2;", "1: only a variable, an element or a field can be assigned to"],
  ["a : s32[2], b : s32[2]; a = b;", "25: an array (`s32[2]`) cannot be assigned to"],
  ["g = C.y;", "7: `struct p` has no field `y`"],
  ["g = (&C).x;", "5: `.` cannot take `struct p*` (write `->x`)"],
  ["g = @nullptr;", "5: a `void*` points to no type"],
  ["g = nullptr + 1;", "5: a `void*` has no element size"],
  ["g = &1;", "5: `&` needs a variable"],
  ["a : s32[g];", "9: an array's length must be constant: `g` has its value only at run time"],
  ["a : s32[f(1)];", "9: an array's length must be constant: it calls `f` (put `comptime` before"],
  ["a : s32[0];", "9: an array's length must be at least 1"],
  ["a : s32[1 << 30];", "5: `s32[1073741824]` is larger than the limit"],
  ["a : s32[1] = { 1, 2 };", "19: this list has 1 value too many for `s32[1]`"],
  ['a : u8[2] = "abc";', "13: this string has 3 bytes, too many for `u8[2]`"],
  ["x := 1; static y := &x;", "21: the initial value of a `static` variable must be constant"],
  ["g = comptime f(0);", "14: `comptime` cannot work this out: it divides by zero"],
  ["g = comptime C.a[9];", "14: `comptime` cannot work this out: it reaches outside `C`"],
  ["g = comptime entry();", "14: `comptime` cannot work this out: it calls `entry`, which cannot be compiled until"],
  ["x := 1; x := 2;", "9: `x` is already declared"],
  ["total := 1; totl++;", "13: `totl` is not declared (did you mean `total`?)"],
  ["print_int(1);", '1: `print_int` is not declared (it is in the standard library; add `%include "std.k"`)'],
  ["g = late;", "5: `late` is used before its declaration"],
  ["switch (g) { case 1: case 2 - 1: }", "22: this `switch` has a `case` for 1 already"],
  ["break;", "1: `break` is outside any loop or `switch`"],
  ["goto out;", "6: this function has no label `out`"],
  ["return;", "1: `entry` returns `s32`, so `return` needs a value"],
  ["int x = 1; x++;", "1: in K the name comes first, and its type follows a colon (write `x : s32`)"],
  ["x : double = 1; x++;", "5: there is no type `double` (K calls it `f64`)"],
  ["g = 4294967296;", "5: `4294967296` does not fit in 32 bits"],
  ["g = 'ab';", "5: a character is one byte, but this has 2"],
  ['x := "a\\q";', "6: there is no escape `\\q`"],
  ["g = 5 \u2212 3;", "7: unexpected `\u2212` (`\u2212` (U+2212) is a typographic minus"],
  ["g = (1 + ;", "10: expected a value, but found `;`"],
  ["g = 1", "6: expected `;`"],
  ["kasm { add $t0, $t0, $t99 }", "22: there is no register `$t99`"],
  ["kasm { .data }", "8: a `kasm` block must end in `.text`"],
])("%s", (statement, expected) => {
  const problems = problemsIn(`${BEFORE}\nentry() : s32 {\n${statement}\n}\nlate : s32;`);
  expect(problems).toEqual([expect.stringContaining(`3:${expected}`)]);
});

test.each([
  ["main() : s32 { return 0; }", "1:1: the program has no function `entry` to start at (rename `main` to `entry`)"],
  ["entry(n : s32) : void {}", "1:7: `entry` takes no parameters"],
  [
    "struct s { a : struct s; }; entry() : void {}",
    "1:23: the size of `struct s` is not known inside its own definition",
  ],
  ["enum e : u8 { A = 255, B }; entry() : void {}", "1:24: `B` is 256, which does not fit in `u8`"],
  ["entry() : void { a : u8[9000000]; }", "1:1: the locals of `entry` take 9000000 bytes"],
  ['%include "none.k"\nentry() : void { from_it(); }', "1:10: cannot include `none.k`"],
  ["unused() : void {\nkasm { frob }\n} entry() : void {}", "2:8: there is no instruction `frob`"],
  ["a() : void { kasm { top: nop } }\nentry() : void { a(); kasm { j top } }", "2:32: there is no label `top`"],
  ["f() : void {\nentry() : void { f(); }", "1:12: this `{` has no closing `}`"],
  ["f(n : s32) : s32 { if (n) return 1; } entry() : void {}", "1:37: `f` can reach its end without returning `s32`"],
  [
    `${STD}x := comptime read_int(); entry() : void {}`,
    "2:15: `comptime` cannot work this out: input, output and the heap",
  ],
])("%s", (source, expected) => {
  expect(problemsIn(source)).toEqual([expect.stringContaining(expected)]);
});

test("errors of syntax and of type come at once, and none follows from another", () => {
  const source = [
    "a := 1",
    "f(x : ) : s32 {",
    "  y := x + ;",
    "  return y + z;",
    "}",
    "entry() : s32 {",
    "  if (a { a = 2; }",
    "  return &a + 0.5;",
    "}",
  ];
  const places = problemsIn(source.join("\n")).map((problem) => problem.split(": ")[0]);
  expect(places).toEqual(["1:7", "2:7", "3:12", "4:14", "7:9", "8:10"]);
});

describe("limits", () => {
  const numbered = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join("\n");

  test.each([
    ["parentheses", `entry() : s32 { return ${"(".repeat(50_000)}`, "nested past the limit of 256"],
    ["blocks", `entry() : s32 ${"{".repeat(50_000)}`, "nested past the limit of 256"],
    ["prefixes", `entry() : s32 { return ${"!".repeat(50_000)}`, "nested past the limit of 256"],
    ["indexes", `entry() : s32 { return a${"[0]".repeat(50_000)}`, "nested past the limit of 256"],
    ["stars", `a : s32${"*".repeat(50_000)}`, "nested past the limit of 256"],
    [
      "an endless loop",
      "f() : s32 { for (;;); } a := comptime f(); b := comptime f(); entry() : void {}",
      "has not finished",
    ],
    ["endless recursion", "f() : s32 { return f(); } entry() : s32 { return comptime f(); }", "nested too deeply"],
    ["a chain of comptime", numbered(500, (at) => `n${at}() : s32 { return comptime n${at + 1}(); }`), "too deeply"],
    [
      "inlining that doubles",
      `g : s32; entry() : void { n0(); } n40() : void { g++; }${numbered(40, (at) => `inline n${at}() : void { n${at + 1}(); n${at + 1}(); }`)}`,
      "past the limit of 200000",
    ],
  ])("%s", (_, source, expected) => {
    expect(problemsIn(source)).toEqual([expect.stringContaining(expected)]);
  });

  test("a long sum, a long `else if` and 200 parentheses are within them", () => {
    const chain = numbered(1000, (at) => `if (g == ${at}) g++; else`);
    const sum = `${"(".repeat(200)}g${" + g".repeat(5000)}${")".repeat(200)}`;
    expect(problemsIn(`g : s32; entry() : s32 { ${chain} return ${sum}; }`)).toEqual([]);
  });
});

test("a damaged program gets diagnostics, and never breaks the compiler", () => {
  const names = [
    "arrays",
    "comptime",
    "const-static",
    "control-flow",
    "inline",
    "kasm-block",
    "sizeof",
    "structs",
    "switch-enum",
  ];
  const read = (name) => readFileSync(`test/k/cases/${name}.k`, "utf8");
  const sources = names.map((name) => read(name).match(/\s+|\w+|./g));
  const index = fc.noBias(fc.nat());
  const edits = fc.array(fc.tuple(index, index, fc.constantFrom(0, 1), fc.boolean()), { minLength: 1, maxLength: 3 });
  const property = fc.property(fc.constantFrom(...sources), edits, (original, changes) => {
    const pieces = [...original];
    const words = sources.flat().filter((piece) => piece.trim());
    for (const [at, word, removed, inserts] of changes) {
      pieces.splice(at % pieces.length, removed, inserts ? ` ${words[word % words.length]} ` : "");
    }
    for (const problem of problemsIn(pieces.join(""), { "show.k": read("show") }))
      expect(problem).toMatch(/^(\w+\.k:)?\d+:\d+: /);
  });
  checkProperty(property, 150);
});
