import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { languages } from "../../src/k";
import { diagnose } from "../../src/load/load";
import { lineOf, textOf } from "../../src/source/source-file";
import { explainOutcome } from "../../src/tools/run/explain";
import { folderWith, orrery } from "../support/command";
import { runOn, start } from "../support/execution";
import { compile, STD } from "./support";

const [k] = languages;

/** The variables of a frame by name: the number that each starts with, or undefined. */
function valuesIn({ cpu, program }, level) {
  const numberIn = ({ storage, type }) => {
    if (storage.kind === "unavailable") return undefined;
    const word = storage.kind === "register" ? cpu.get(storage.register) : storage.bits;
    const bytes = Math.min(type.bytes, type.kind === "float" ? 8 : 4);
    const view =
      storage.kind === "memory"
        ? cpu.memory.peek(storage.address, bytes)
        : new DataView(new BigUint64Array([BigInt(word)]).buffer);
    if (type.kind === "float") return view.getFloat64(0, true);
    return bytes === 1 ? view.getUint8(0) : view.getInt32(0, true);
  };
  return Object.fromEntries(program.compiled.variables(cpu, level).map((it) => [it.name, numberIn(it)]));
}

describe("variables", () => {
  test("outer frames keep their values at every step, through prologues, spills and built-in code", () => {
    const many = Array.from({ length: 14 }, (_, at) => `m${at}`);
    const program = compile(`const K : u8 = 200; g := 5; struct r { first : s32; rest : u8[40]; };
      down(n : s32, x : f64, s : struct r) : s32 {
        ${many.map((name, at) => `${name} := n * 100 + ${at};`).join(" ")}
        static calls := 9; taken := n; p := &taken;
        return n ? down(n - 1, x * 2, s) + m3 : 0;
      }
      entry() : s32 { s : struct r = { 77 }; return down(2, 1.5, s); }`);
    const { execution } = start(program, { engine: "interpreter" });
    const { cpu } = execution;
    let deepest = 0;
    do {
      for (let level = 1; level <= cpu.depth; level++) {
        const calls = cpu.depth - level;
        if (!program.sourceMap.spanAt(cpu.callSite(calls))) continue;
        const n = 3 - calls;
        const locals = Object.fromEntries(many.map((name, at) => [name, n * 100 + at]));
        const own = calls === 0 ? {} : { n, x: 1.5 * 2 ** (calls - 1), taken: n, calls: 9, ...locals };
        expect(valuesIn(execution, level)).toMatchObject({ K: 200, g: 5, s: 77, ...own });
      }
      deepest = Math.max(deepest, cpu.depth);
    } while (execution.run(1).kind === "paused");
    expect(deepest).toBe(4);
  });

  test("the innermost scope comes first, and parameters show from the first instruction", () => {
    const program = compile(
      "g : s32;\nf(a : s32, b : s32) : void {\n{ gone := 1; } c := 3;\n{ a := 4; d := 5;\ng = 1;\n} later := 6; }\nentry() : void { f(1, 2); }",
    );
    const { execution } = start(program, { engine: "interpreter" });
    const runUntil = (isThere) => {
      while (!isThere()) execution.run(1);
    };
    runUntil(() => execution.cpu.depth === 1);
    expect(valuesIn(execution, 0)).toEqual({ a: 1, b: 2, g: 0 });
    runUntil(() => lineOf(program.sourceMap.spanAt(execution.cpu.pc)) === 5);
    const names = program.compiled.variables(execution.cpu, 0).map(({ name, role }) => `${role} ${name}`);
    expect(names).toEqual(["local a", "local d", "parameter a", "parameter b", "local c", "global g"]);
  });
});

test.each([
  ["g = 1 / g;", "3:5: error: division by zero"],
  ["print_string(0x7000000);", "3:1: error: cannot read"],
  ["free(12);", "3:1: error: cannot deallocate"],
  ["kasm {\n  div $t0, $zero\n}", "4:3: error: division by zero"],
  ["print_f64(1); entry();", "3:1: error: stack overflow"],
])("the fault in `%s` names its K line", (body, expected) => {
  const { execution } = runOn(compile(`${STD}g : s32; entry() : void { room : u8[400];\n${body}\n}`), {
    maxSteps: 1e9,
  });
  expect(explainOutcome(execution, execution.run(1))).toContain(`test.k:${expected}`);
});

test("names are reported, also in half-typed source", () => {
  const defined = new Map();
  const uses = [];
  const names = {
    define: (identity, kind, span, detail) => defined.set(identity, `${kind} ${detail ?? textOf(span)}`),
    refer: (identity, span) => uses.push([identity, span]),
    include: () => {},
  };
  const content = `struct p { x : s32; }; enum e { A = 2 }; n : u8;
    f(q : struct p*) : s32 { n := q->x + A + ; top: g(n, ; goto top; kasm { lw $t0, n } q-> }
    g(a : s32) : void {`;
  expect(diagnose([{ name: "test.k", content }], { names })).not.toEqual([]);
  expect(uses.map(([identity, span]) => `${textOf(span)}: ${defined.get(identity)}`).sort()).toEqual([
    "A: constant A : enum e = 2",
    "g: function g(a : s32) : void",
    "n: variable n : ?",
    "n: variable n : u8",
    "p: type struct p",
    "q: variable q : struct p*",
    "q: variable q : struct p*",
    "top: label top",
    "x: field x : s32",
  ]);
});

test("only K is recognised", () => {
  expect(["entry() : s32\n{", '%include "a.k"', "inline f(a : u8*) : struct s {"].map(k.recognisesSource)).toEqual([
    true,
    true,
    true,
  ]);
  const others = [
    "! f() : s32\n\nMODULE Main 0 0\nf() : s32",
    "main: li $v0, 1\nPRINT(x) # f() : s32",
    "main:\n  lc r0 1\nend main",
  ];
  expect(others.map(k.recognisesSource)).toEqual([false, false, false]);
});

test("the lexicon gives the headings that std.k has", () => {
  const library = readFileSync("src/k/library/std.k", "utf8");
  const headings = library.match(/(?<=^(?:inline )?)[a-z]\w*\(.*\) : \S+/gm);
  const builtIn = k.lexicon().keywords.filter(({ kind }) => kind === "builtin");
  expect(builtIn.map(({ syntax }) => syntax).sort()).toEqual(headings.sort());
});

describe("cc", () => {
  const source = "entry() : s32 { return 7; }";

  test("writes KASM beside the source, and again", () => {
    const cwd = folderWith({ "a.k": source });
    expect([1, 2].map(() => orrery(["cc", "a.k"], { cwd }).status)).toEqual([0, 0]);
    expect(orrery(["run", "a.kasm"], { cwd }).status).toBe(7);
  });

  test("keeps KASM that it did not write, its input, and the old output after an error", () => {
    const cwd = folderWith({ "a.k": source, "a.kasm": "nop", "bad.k": "entry() : s32 { x; }" });
    const calls = [["a.k"], ["a.k", "-o", "a.k"], ["bad.k", "-o", "a.kasm"], ["a.kasm"]];
    expect(calls.map((args) => orrery(["cc", ...args], { cwd }).status)).toEqual([64, 64, 65, 64]);
    expect(readFileSync(join(cwd, "a.kasm"), "utf8")).toBe("nop");
  });
});

test.each([
  ["hello", "", "Hello, world!\n"],
  ["gcd", "84 36", "12\n"],
  ["crc", "", `${0xcbf43926} at run time\n${0xcbf43926} while compiling\n`],
  ["upper", "Hi, k!\n", "HI, K!\n"],
  ["orbit", "", "0.000011 1.000005\n-1.000010 0.000041\n-0.000072 -1.000005\n1.000000 -0.000083\n"],
  ["lisp", readFileSync("examples/k/queens.lisp"), "(3 6 9 12)\n1250025000\n(4 2 7 3 6 8 5 1)\n"],
])("the example %s", (name, input, stdout) => {
  expect(orrery(["run", `examples/k/${name}.k`], { input })).toEqual({ status: 0, stdout, stderr: "" });
});
