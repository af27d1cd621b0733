import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { assemble, runOn } from "../support/execution";
import { assemblyOf, compile, instructionsOf, STD } from "./support";

const bodyOf = (source) => instructionsOf(source).slice(0, -2);

test("constants fold, also through inline calls, branches and const tables", () => {
  const source = `const T : u8[2] = { 3, 4 };
    inline area(side : s32) : s32 { if (side < 0) return 0; return side * side; }
    half(x : f64) : f64 { return x / 2; }
    entry() : s32 { return area(T[1]) + inline half(area(2) << 1) + sizeof T; }`;
  expect(bodyOf(source)).toEqual(["li $a0, 22"]);
});

test("scalars live in registers, and a condition is one branch", () => {
  const code = bodyOf(
    "entry() : s32 { sum := 0; for (i := 9; i > 0; i--) if (sum != i && !(i < 0)) sum += i; return sum; }",
  );
  expect(code.join("\n")).not.toMatch(/\$sp|slt|seq|sne/);
  expect(code.filter((line) => line.startsWith("b"))).toHaveLength(4);
});

test("a function that calls nothing needs no frame", () => {
  const code = instructionsOf("f(p : s32*) : s32 { return p[2] + 1; } entry() : void { f(0); }");
  expect(code.slice(-3)).toEqual(["lw $t0, 8($a0)", "addi $v0, $t0, 1", "jr $ra"]);
});

test("unused functions are dropped, and so are those that only comptime or inline use", () => {
  const source = `${STD}a() : s32 { return 1; } b() : s32 { return 2; } inline c() : s32 { return read_int(); }
    d() : void { kasm { nop } } e() : s32 { return 5; }
    entry() : s32 { if (false) a(); return comptime b() + c() + e(); }`;
  expect(compile(source).symbols.map(({ name }) => name)).toEqual(["entry", "e"]);
});

test("a recursive call of an inline function stays a call", () => {
  const code = instructionsOf(
    "n : s32; inline f(n : s32) : s32 { return n ? f(n - 1) : 0; } entry() : s32 { return f(n); }",
  );
  expect(code.filter((line) => line.startsWith("jal"))).toEqual(["jal f", "jal f"]);
});

test("the K lines are comments in the KASM", () => {
  expect(assemblyOf("g : s32;\nentry() : void {\n  g = 7; // seven\n}")).toMatch(
    /# 3: g = 7; \/\/ seven\n +li +\$t8, 7\n +sw +\$t8, g\n/,
  );
});

test.each([
  ["fib", 18],
  ["gcd", 500],
  ["sieve", 1],
])("%s takes at most twice the steps of the KASM workload", (name, size) => {
  const [compiled, byHand] = ["k", "kasm"].map((language) => {
    const file = `bench/workloads/${language}/${name}.${language}`;
    return runOn(assemble(readFileSync(file), { name: file }), { input: Buffer.from(`${size}`), maxSteps: 1e8 }).state;
  });
  expect(compiled.stdout).toBe(byHand.stdout);
  expect(compiled.steps).toBeLessThanOrEqual(2 * byHand.steps);
});
