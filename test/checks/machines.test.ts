import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { LANGUAGES } from "../../src/load/registry";
import { diskReader } from "../../src/node/read-files";
import { K_PRELUDE, randomProgram } from "../k/random-programs";
import { ROOT } from "../support/command";
import { checkProperty } from "../support/properties";
import { check } from "./support";

const lines = (text) => `${text.split("; ").join("\n")}\n`;

describe("the shipped examples raise no alarm", () => {
  const folders = readdirSync(join(ROOT, "examples")).filter((name) => LANGUAGES.some((it) => it.name === name));
  const examples = folders.flatMap((folder) =>
    readdirSync(join(ROOT, "examples", folder), { withFileTypes: true })
      .filter(({ name }) => LANGUAGES.some((it) => name.endsWith(it.sourceExtension)))
      .map(({ name }) => `examples/${folder}/${name}`),
  );

  test.each(examples)("%s", (path) => {
    const name = join(ROOT, path);
    expect(
      check(readFileSync(name), { name, readFile: diskReader(), input: "5 4 3 2 1 0\n", maxSteps: 300_000 }).text,
    ).toBe("");
  });
});

describe("KASM", () => {
  const EXIT = "li $a0, 0; li $v0, 0; sys";
  const ALLOCATE = "li $a0, 12; li $v0, 7; sys; copy $t0, $v0";
  const FREE = "copy $a0, $t0; li $v0, 8; sys";
  const run = (text) => check(lines(text), { name: "test.kasm", machine: "kasm" });

  test.each([
    ["a register", `beqz $t3, end; end: ${EXIT}`, ["unwritten-register@1"]],
    ["a block's own bytes", `${ALLOCATE}; lw $t1, 8($t0); beqz $t1, end; end: ${FREE}; ${EXIT}`, []],
    ["a read after free", `${ALLOCATE}; ${FREE}; lw $t1, 4($t0); ${EXIT}`, ["use-after-free@8"]],
    ["a write after free", `${ALLOCATE}; ${FREE}; sw $t0, 4($t0); ${EXIT}`, ["use-after-free@8"]],
    [
      "a read after free, when as large a block has been asked for since",
      `${ALLOCATE}; ${FREE}; copy $t2, $t0; ${ALLOCATE}; lw $t1, 4($t2); ${FREE}; ${EXIT}`,
      ["use-after-free@13"],
    ],
    ["a service's read after free", `${ALLOCATE}; ${FREE}; li $v0, 6; sys; ${EXIT}`, ["use-after-free@9"]],
    ["an overrun", `${ALLOCATE}; sw $t0, 12($t0); ${FREE}; ${EXIT}`, ["outside-block@5"]],
    ["a leak", `${ALLOCATE}; ${EXIT}`, ["leak@3"]],
    ["a saved register", `jal f; ${EXIT}; f: li $s0, 1; jr $ra`, ["changed-saved-register@6"]],
    ["$sp", `jal f; ${EXIT}; f: addi $sp, $sp, -4; jr $ra`, ["unbalanced-stack@6"]],
    ["a string that was never written", `addi $a0, $sp, -8; li $v0, 6; sys; ${EXIT}`, ["unwritten-memory@3"]],
    [
      "a byte copied with its padding",
      `sb $zero, -7($sp); lw $t0, -8($sp); sw $t0, -4($sp); lb $t1, -3($sp); beqz $t1, end; end: ${EXIT}`,
      [],
    ],
    [
      "the padding",
      `sb $zero, -7($sp); lw $t0, -8($sp); sw $t0, -4($sp); lb $t1, -2($sp); beqz $t1, end; end: ${EXIT}`,
      ["unwritten-memory@5"],
    ],
  ])("%s", (_, text, findings) => expect(run(text).found).toEqual(findings));

  test("a use after free shows where the block came from and went", () => {
    expect(run(`${ALLOCATE}; ${FREE}; lw $t1, 4($t0); ${EXIT}`).text).toMatch(
      /12 bytes[\s\S]*:7:1: note: it was freed here[\s\S]*:3:1: note: it was allocated/,
    );
  });

  test("the leaks of one place are one finding", () => {
    const { text, found } = run(`li $t1, 3; again: ${ALLOCATE}; addi $t1, $t1, -1; bgtz $t1, again; ${EXIT}`);
    expect(found).toEqual(["leak@4"]);
    expect(text).toContain("3 blocks, 36 bytes in all");
  });
});

describe("K", () => {
  test("what the compiler writes raises no alarm", () => {
    const property = fc.property(fc.noShrink(fc.nat()), (seed) => {
      const source = `${K_PRELUDE}${randomProgram(seed).k}entry() : void { print_uint(main()); }`;
      expect(check(source, { name: "test.k" }).text).toBe("");
    });
    checkProperty(property, 5);
  });

  test("mistakes with the heap are shown on K's own lines", () => {
    const body = ["a : s32* = alloc(8);", "b : s32* = alloc(8);", "free(a);", "print_int(a[1]);"];
    const source = `%include "std.k"\nentry() : void {\n${body.join("\n")}\n}`;
    expect(check(source, { name: "test.k" }).found).toEqual(["use-after-free@6", "leak@4"]);
  });
});

describe("Keiko", () => {
  test.each([
    ["locals, which start as zero", "LDLW -4; JEQZ 1; LABEL 1", []],
    ["the stack running into the locals", "CONST 1; PLUS", ["stack-underflow@6"]],
    ["a local beyond the frame", "CONST 1; STLW -12", ["local-outside-frame@6"]],
  ])("%s", (_, body, findings) => {
    const source = lines(`MODULE Main 0 0; IMPORT Lib 0; ENDHDR; PROC MAIN 4 0 0; ${body}; RETURN; END`);
    expect(check(source, { name: "test.k" }).found).toEqual(findings);
  });
});

describe("wg", () => {
  test.each([
    ["gencall", "push 1", "gencall-stack"],
    ["regcall", "push 1", "regcall-stack"],
    ["syscall", "set [gp5] 1", "syscall-register-changed"],
    ["intcall", "set [arg] 0", "intcall-called"],
    ["", "print [gp3]", "unwritten-register"],
  ])("%s: %s", (convention, body, code) => {
    const source = lines(`proc f ${convention}; ${body}; end; proc main; set [arg] 0; transfer $f; end`);
    expect(check(source, { name: "test.wg" }).found.map((finding) => finding.split("@")[0])).toEqual([code]);
  });
});
