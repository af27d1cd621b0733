import { expect, test } from "vitest";
import { diagnose } from "../../src/load/load";
import { textOf } from "../../src/source/source-file";
import { assemble, runOn } from "../support/execution";
import { assembleWg, lines, printed, show, withMain } from "./support";

const problemsOf = (text, settings) => diagnose([{ name: "test.wg", content: lines(text) }], settings);

test.each([
  ["set [nowhere] 1", "[nowhere]", "there is no register", "gp0"],
  ["set [countr] 1", "[countr]", "there is no register", "`counter`"],
  ["set [sp-1] 1", "[sp-1]", "there is no register", "*[sp]-1"],
  ["set gp0 1", "gp0", "is not an operand", "`[gp0]`"],
  ["mov [gp0] 1", "mov", "unknown instruction", "`set`"],
  ["tranfser", "tranfser", "unknown instruction", "`transfer`"],
  ["jump.z $main", "jump.z", "no condition", "eq, ne"],
  ["jump main", "main", "is not an operand", "`$main`"],
  ["jump $mian", "mian", "there is no name", "`main`"],
  ["add [gp0]", "add [gp0]", "takes 2 operands", "add X B"],
  ["push *[sp] - 1", "- 1", "takes 1 operand", "without spaces"],
  ["push 1 ; one", "; one", "takes 1 operand", "`#`"],
  ["push \u22121", "\u22121", "is not an operand", "typographic minus"],
  ["output *\u201chi\u201d", "*\u201chi\u201d", "is not an operand", "curly quote"],
  ['output *"hi', '*"hi', "never closed", undefined],
  ['output *"\\q"', '*"\\q"', "not an escape", "\\n"],
  ["push FFh", "FFh", "is not an operand", "`0FFh`"],
  ["push 1<<63<<1", "1<<63<<1", "does not fit in 64 bits", undefined],
  ["push 1.5+1", "1.5+1", "integers only", undefined],
  ["push 'ab'", "'ab'", "exactly one byte", "double quotes"],
  ["push [gp0]+20000", "[gp0]+20000", "outside the range -16384 to 16383", "register"],
  ["push *1<<20", "*1<<20", "outside the range 0 to 1048575", "register"],
  ["push 1-[gp0]", "1-[gp0]", "cannot be applied", "add"],
  ["set $main 1", "$main", "only a value", "`*$main`"],
  ["add [sp] 1", "[sp]", "can only be read", "`grow`"],
  ["input *20000", "*20000", "in a register", undefined],
  ["space big 1<<40", "space big 1<<40", "room for only", undefined],
  ["space none 0", "0", "at least 1", undefined],
  ["const a $b / const b 1", "b", "has no value yet", "before"],
  ["a: / a:", "a", "defined twice", undefined],
  ["data x [gp0]", "[gp0]", "must be a constant", undefined],
  ['include "x.wg"', 'include "x.wg"', "inside a procedure", undefined],
])("%s is refused", (body, place, message, hint) => {
  const [problem, ...others] = problemsOf(withMain(body));
  expect([textOf(problem.place), others]).toEqual([place, []]);
  expect(problem.message).toContain(message);
  if (hint) expect(problem.hint).toContain(hint);
});

test.each([
  ["proc start / end", "has no `main`"],
  ["proc main / nop", "has no `end`"],
  ["proc main / end / end", "closes no `proc`"],
  ["proc main fastcall / end", "no calling convention"],
  ['include "missing.wg" / proc f / transfer $g / end', "cannot include"],
  ["proc f / inner: / end / proc main / jump $inner / end", "there is no name"],
])("%s is refused", (text, message) => {
  expect(problemsOf(text).map((problem) => problem.message)).toEqual([expect.stringContaining(message)]);
});

test("an integer where a double is meant gets a warning", () => {
  expect(problemsOf(withMain("fadd [gp0] 2"))).toMatchObject([{ severity: "warning", hint: "write `2.0`" }]);
});

test("numbers, expressions and data", () => {
  const rest = `const size 2*3+1 / rom table 5, -1 $"text" / rom 6 / space gap $size / data after 1<<40|0x10`;
  const body = `${show("0FFh", "'\\n'", "*$table+3", "$after-$gap", "*$after", "1000000")} / push *$table+2 / output *%P`;
  expect(printed(body, rest)).toBe(`255 10 6 7 ${2 ** 40 + 16} 1000000text`);
});

test("names in a procedure are its own, and a program's hide the library's", () => {
  const rest = "proc memcmp / const n 2 / print $n / jump $out / out: / end";
  expect(printed("const n 1 / print $n / transfer $memcmp / print $memcmp.n / jump $out / out:", rest)).toBe("122");
});

test("a file is included once, wherever it is named", () => {
  const files = {
    "lib/a.wg": 'include "b.wg"\nproc a\ntransfer $b\nend',
    "lib/b.wg": 'include "a.wg"\nproc b\nprint 7\nend',
  };
  const program = assembleWg(`include "lib/a.wg" / include "lib/b.wg" / ${withMain("transfer $a")}`, { files });
  expect(runOn(program).state.stdout).toBe("7");
});

test("conventions change no code, and reach the symbols of an executable", () => {
  const [plain, annotated] = ["", "regcall"].map((word) => assembleWg(withMain("transfer $f", `proc f ${word} / end`)));
  expect(annotated.image.code).toEqual(plain.image.code);
  expect(assemble(annotated.toExecutable().bytes).symbols).toContainEqual(
    expect.objectContaining({ name: "f", convention: "regcall" }),
  );
});

test("editors hear of names even when the source has errors", () => {
  const heard = [];
  const names = {
    define: (name, kind) => heard.push(`${kind} ${name}`),
    refer: (name) => heard.push(name),
    include: () => {},
  };
  problemsOf(withMain("top: / oops / jump $top / push *$x", "data x 1"), { names });
  expect(heard).toEqual(["function main", "label main.top", "variable x", "main.top", "x"]);
});

test("the largest program assembles, and one more word does not", () => {
  const ofSize = (words) =>
    withMain(
      Array(words - 1)
        .fill("nop")
        .join("\n"),
    );
  expect(problemsOf(ofSize(31 * 4096))).toEqual([]);
  expect(problemsOf(ofSize(31 * 4096 + 1))[0].message).toContain("room for only 126976 words of code");
});

test.each([
  ["string", `output *"${"x".repeat(3_000_000)}"`, "there is room for only"],
  ["character", `push '${"x".repeat(3_000_000)}'`, "a character is exactly one byte"],
  ["name", `${"x".repeat(256)}: nop`, "a name may have at most 255 characters"],
])("a very long %s is refused in words", (_, line, message) => {
  expect(() => assembleWg(withMain(line))).toThrow(message);
});
