import { describe, expect, test } from "vitest";
import { diagnose, loadProgram } from "../../src/load/load";
import { keiko } from "../../src/machines/keiko";
import { lineOf, textOf } from "../../src/source/source-file";
import { assemble, expectEnginesAgree } from "../support/execution";
import { HEADER, load, mainOf, moduleOf, problemsOf, run, SHOW } from "./support";

describe("errors", () => {
  test.each([
    ["plus", "5: error: unknown instruction `plus`"],
    ["CONST", "5: error: `CONST` takes 1 operand, but has 0"],
    ["PLUS ! add", "5: error: `PLUS` takes 0 operands, but has 2"],
    ["CONST 09", "5: error: expected a whole number, but found `09`"],
    ["DCONST 1,5", "5: error: expected a real number, but found `1,5`"],
    ["POP -1", "5: error: expected a number from 0 to 16777216, but found `-1`"],
    ["POP 4294967296", "5: error: expected a number from 0 to 16777216, but found `4294967296`"],
    ["STRING 123", "5: error: expected pairs of hexadecimal digits, but found `123`"],
    ["JUMP away", "5: error: there is no label `away` in the procedure `MAIN`"],
    ["LABEL 1 / LABEL 1", "6: error: the label `1` is defined twice"],
    ["GLOBAL constructor", "5: error: there is no symbol `constructor`"],
    ["GLOVAR MAIN 4", "5: error: the symbol `MAIN` is defined twice"],
    ["GLOVAR 1x 4", "5: error: a symbol cannot start with a digit or `-`"],
    ["LABEL 1 / JCASE 2 / CASEL 1", "6: error: this `JCASE` needs 2 `CASEL` lines after it, but has 1"],
    ["LABEL 1 / CASEARM 1 1", "6: error: `CASEARM` must follow a `CASEJUMP` or another `CASEARM`"],
    ["FUNC f 0", "5: error: the procedure `MAIN` has no `END` before here"],
    ["IMPORT Lib 0", "5: error: `IMPORT` can stand only in a module's header"],
    ["GLOVAR a 200000000 / GLOVAR b 200000000", "6: error: the data is larger than the limit of 256 MiB in all"],
  ])("%s", (body, problem) => {
    expect(problemsOf(mainOf(body))).toEqual([problem]);
  });

  test("of structure", () => {
    expect(problemsOf(moduleOf("FUNC MAIN 0 / RETURN"))).toEqual(["4: error: the procedure `MAIN` has no `END`"]);
    expect(problemsOf(moduleOf("CONST 1 / CONST 2"))).toEqual(["4: error: `CONST` stands outside any procedure"]);
    expect(problemsOf("FUNC MAIN 0\nRETURN\nEND")).toEqual(["1: error: the `MODULE` header is missing"]);
    expect(problemsOf("MODULE M 0 0\n")).toEqual(["m0.k: error: the header has no `ENDHDR` before here"]);
    expect(problemsOf(moduleOf("DEFINE MAIN"))[0]).toMatch(/^4: error: .* must be a procedure/);
  });

  test("have hints", () => {
    const hints = diagnose([{ name: "a.k", content: mainOf("JTRUE 1 / GLOBAL lib.pritn / LDLW \u22124") }]);
    expect(hints.map(({ hint }) => hint)).toEqual([
      "did you mean `JUMPT`?",
      "did you mean `lib.print`?",
      expect.stringContaining("typographic minus"),
    ]);
  });
});

describe("warnings", () => {
  const callee = "FUNC f 0 / LDLW 20 / RETURN / END";
  test.each([
    ["CONST 1 / PLUS", "6: warning: stack underflow: `PLUS` needs 2 words, but the stack has 1 here"],
    ["CONST 1 / GLOBAL lib.print / PCALL 1", "7: warning: stack underflow: `PCALL` needs 3 words"],
    ["LDLW -4 / JUMPF 1 / CONST 1 / LABEL 1", "8: warning: the stack depth differs at the label `1`"],
    ["LDLW -20", "5: warning: the local at offset -20 is outside the frame: `MAIN` has 16 bytes of locals"],
    ["LOCAL 0 / CONST -20 / OFFSET / LOADW", "5: warning: the local at offset -20 is outside the frame"],
    ["DCONST 1 / STLD -4", "6: warning: the store at offset -4 overwrites the frame head"],
    [
      "CONST 1 / CONST 0 / GLOBAL f / PCALL 1",
      "8: warning: this call passes 2 words, counting any static link, but `f` uses 3",
    ],
    ["RETURN / END / FUNC g 0 / CONST 1 / END / FUNC h 0", "9: warning: missing `RETURN`"],
  ])("%s", (body, start) => {
    expect(problemsOf(mainOf(body, callee))).toEqual([expect.stringContaining(start)]);
  });

  test("leave alone a procedure that ends in an error or an exit", () => {
    const exit = "FUNC MAIN 0 / CONST 0 / CONST 0 / GLOBAL lib.exit / PCALL 1 / END";
    expect(problemsOf(moduleOf(exit, "FUNC f 0 / ERROR E_RETURN 0 / END"))).toEqual([]);
  });

  test("do not take the enclosing frame for the procedure's own", () => {
    expect(problemsOf(mainOf("LDEW -100 / STEW 4 / LOCAL 0 / LDNW -16 / POP 1"))).toEqual([]);
  });

  test("tell of a program with no entry", () => {
    const source = moduleOf("FUNC main 0 / RETURN / END");
    expect(problemsOf(source)).toEqual([expect.stringContaining("there is no procedure `MAIN`")]);
    expect(run(source)).toMatchObject({ stop: { kind: "exit", status: 0 }, steps: 0 });
  });
});

describe("modules", () => {
  const body = (name, number) =>
    `FUNC ${name}.%main 4\n${`INCL -4 / LDLW -4 / ADJUST ${number} / ${SHOW}`.replaceAll(" / ", "\n")}\nRETURN\nEND\n`;
  const first = `MODULE A 0x12 0\nENDHDR\n${body("A", 10)}`;
  const second = `MODULE B 0 0 IMPORT A 18 ENDHDR\n${body("B", 20)}`;
  const link = (...texts) => loadProgram(texts.map((content, at) => ({ name: `m${at}.k`, content }))).program;

  test("run their bodies in link order, also after a round trip", () => {
    const program = link(first, second);
    for (const version of [program, load(program.disassemble()), assemble(program.toExecutable().bytes)]) {
      expect(expectEnginesAgree(version)).toMatchObject({ stdout: " 11 21", stop: { status: 0 } });
    }
  });

  test("must come in order, with the right stamps", () => {
    expect(problemsOf(second, first)).toEqual(["1: error: there is no module `A` before this one"]);
    expect(problemsOf(first, second.replace("18", "19"))).toEqual([
      "1: error: the module `A` has the stamp 18, not 19",
    ]);
  });

  test("may bring a library, which replaces the built-in one", () => {
    const library = "MODULE Lib 0 0\nPRIM Lib_Print\nENDHDR\nPRIMDEF say Lib_Print 0 0\nPRIMDEF odd odd_host V@\n";
    const program = link(library, mainOf("CONST 4 / CONST 0 / GLOBAL say / PCALL 1 / GLOBAL odd / CALL 0"));
    expect(expectEnginesAgree(program)).toMatchObject({ stdout: " 4", stop: { code: "unknown-primitive" } });
    expect(problemsOf(library, mainOf("GLOBAL lib.print"))).toContain("5: error: there is no symbol `lib.print`");
  });

  test("may define a name that the built-in library has", () => {
    expect(run(mainOf(`GLOBAL _new / CALLW 0 / ${SHOW}`, "FUNC _new 0 / CONST 8 / RETURN / END")).stdout).toBe(" 8");
  });
});

describe("executables", () => {
  const source = mainOf("! look here / CONST 0 / LOADW");
  const { bytes } = load(source).toExecutable();

  test("keep the source map and the comments", () => {
    const program = assemble(bytes, { name: "a.x" });
    const { pc } = expectEnginesAgree(program);
    expect([lineOf(program.sourceMap.spanAt(pc)), program.remarksAt(pc)]).toEqual([
      7,
      ["nearest comment, on line 5: ! look here"],
    ]);
  });

  test("are refused if they are cut short, changed or of another version", () => {
    const changed = (at) => bytes.with(at, bytes[at] ^ 2);
    const read = (content) => () => assemble(content, { name: "a.x" });
    expect(read(bytes.subarray(0, 14))).toThrow("cut short");
    expect(read(bytes.subarray(0, -1))).toThrow("its header says");
    expect(read(changed(bytes.length - 20))).toThrow("damaged");
    expect(read(changed(12))).toThrow("has format 3");
    expect(read(changed(3))).toThrow("not one of Orrery's");
  });
});

test("only text that opens with MODULE is taken for Keiko", () => {
  expect(keiko.recognisesSource(`\n! a comment\n  ${HEADER}`)).toBe(true);
  expect(keiko.recognisesSource(`int main() {}\n${HEADER}`)).toBe(false);
});

test("editors hear of names even when there are errors, and each procedure has its own labels", () => {
  const heard = [];
  const names = {
    define: (identity, kind) => heard.push(`${kind} ${identity}`),
    refer: (identity, span) => heard.push(`${textOf(span)} is ${identity}`),
  };
  diagnose([{ name: "a.k", content: mainOf("LABEL 1 / WHAT / GLOBAL f", "FUNC f 0 / LABEL 1 / JUMP 1 / END") }], {
    names,
  });
  expect(heard).toEqual(["function MAIN", "label MAIN 1", "f is f", "function f", "label f 1", "1 is f 1"]);
});

test("the lexicon explains every word", () => {
  const { keywords } = keiko.lexicon();
  expect(new Set(keywords.map(({ text }) => text)).size).toBe(keywords.length);
  for (const { summary } of keywords) expect(summary).toMatch(/^[A-Z][^?#$]*\.$/);
  expect(keywords.find(({ text }) => text === "LDIS").summary).toContain("`INDEXS / LOADS`");
});
