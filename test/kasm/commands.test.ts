import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, orrery } from "../support/command";

test.each([
  ["hello", "", "Hello, world!\n"],
  ["factorial", "12", "n? 479001600\n"],
  ["macros", "", "  1  2  3  4\n  2  4  6  8\n  3  6  9 12\n  4  8 12 16\n"],
  ["tree-sort", "5 -3 9 5 1 0", "-3\n1\n5\n5\n9\n"],
  ["count-lines", "examples/kasm/hello.kasm", "12\n"],
])("the example %s", (name, input, stdout) => {
  expect(orrery(["run", `examples/kasm/${name}.kasm`], { input })).toEqual({ status: 0, stdout, stderr: "" });
});

test("the examples raise no alarm in a checked run", () => {
  for (const name of ["factorial", "tree-sort"]) {
    const result = orrery(["run", "--check", `examples/kasm/${name}.kasm`], { input: "4 2 7 0" });
    expect(result).toMatchObject({ status: 0, stderr: "" });
  }
});

test("`kasm` takes the original's calls", () => {
  const cwd = folderWith({ "empty.kexe": "", source: '.message "hi"\nstart: li $a0, 300\nsys' });
  const kasm = (...args) => orrery(args, { cwd, bin: "kasm" });
  expect(kasm("asm", "source", "o.kexe")).toEqual({ status: 0, stdout: "MESSAGE: hi\n", stderr: "" });
  expect(kasm("vm", "o.kexe").status).toBe(44);
  expect(kasm("vm", "empty.kexe").status).toBe(65);
  expect(kasm("dsm", "o.kexe", "back.kasm").status).toBe(0);
  expect(readFileSync(join(cwd, "back.kasm"), "utf8")).toContain("start:");
  expect(kasm("asm", "source")).toMatchObject({ status: 64, stderr: expect.stringContaining("kasm asm SOURCE OUT") });
});

test("no name leads a program out of its folder", () => {
  const source =
    '.include "std.kasm"\nREAD_STRING(name, 500)\nli $a1, 2\nli $v0, 9\nsys\ncopy $a0, $v0\nclr $v0\nsys\n.data\nname: .space 500';
  const cwd = folderWith({ "create.kasm": source, "box/kept": "" });
  symlinkSync(cwd, join(cwd, "box/link"));
  const create = (input) => orrery(["run", "--dir", "box", "create.kasm"], { cwd, input });
  expect(create("made").status).toBe(1);
  for (const name of ["../made", join(cwd, "made"), "link/made"]) {
    expect(create(name)).toMatchObject({ status: 0, stderr: expect.stringContaining("refused to open") });
  }
  expect([existsSync(join(cwd, "box/made")), existsSync(join(cwd, "made"))]).toEqual([true, false]);
});
