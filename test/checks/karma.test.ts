import { describe, expect, test } from "vitest";
import { assemble, start } from "../support/execution";
import { check } from "./support";

/** Commands parted by semicolons, one to a line. */
const source = (commands) => `${commands.split("; ").join("\n")}\nlc r0 0\nsyscall r0 0\nend main\n`;
const found = (commands, machine = "karma") => check(source(commands), { machine }).found;

describe("never-written values", () => {
  test.each([
    ["output", "main: syscall r3 102", "unwritten-register@1", "the output comes from r3"],
    ["a branch", "main: cmpi r3 0; jeq next; next: lc r1 0", "unwritten-register@2", "this branch depends on r3"],
    ["an address", "main: loadr r1 r3 0", "unwritten-register@1", "the address comes from r3"],
    ["a store's address", "main: lc r1 0; storer r1 r3 99", "unwritten-register@2", "the address comes from r3"],
    ["a divisor", "main: lc r0 7; lc r1 0; div r0 r3 1", "unwritten-register@3", "the divisor comes from r3"],
    ["a dividend's high half", "main: lc r0 7; divi r0 2", "unwritten-register@2", "this instruction depends on r1"],
    ["a service", "main: syscall r4 103", "unwritten-register@1", "is given a value from r4"],
    ["the flags", "main: jeq next; next: lc r1 0", "unwritten-register@1", "the flags"],
    ["memory", "main: load r1 500; addi r1 1; syscall r1 102", "unwritten-memory@3", "memory at 0x1f4"],
    ["an address that faults", "main: loadr r1 r3 -1", "unwritten-register@1", "the address comes from r3"],
  ])("%s", (_, commands, finding, words) => {
    const result = check(source(commands), { machine: "karma" });
    expect(result.found).toEqual([finding]);
    expect(result.text).toContain(words);
  });

  test.each([
    ["saving and restoring", "main: push r5 0; pop r5 0; mov r6 r5 1; store2 r5 600"],
    ["xor with itself", "main: xor r3 r3 0; syscall r3 102"],
    ["subtracting itself", "main: sub r3 r3 0; syscall r3 102"],
    ["multiplying by zero", "main: lc r4 0; mul r3 r4 0; syscall r3 102"],
    ["masking away", "main: shli r3 8; ori r3 65; andi r3 255; syscall r3 105"],
    ["the written half of a pair", "main: lc r2 1; store2 r2 600; load2 r6 600; syscall r6 102"],
    ["input", "main: syscall r3 104; syscall r3 102"],
    ["constants", "n: uint32 4; main: load r3 n; syscall r3 102"],
  ])("%s is no mistake", (_, commands) => expect(found(commands)).toEqual([]));

  test("the report says where the value came from, however far it was copied", () => {
    const { text } = check(source("main: load r1 500; push r1 0; pop r2 0; syscall r2 102"));
    expect(text).toMatch(
      /^test.krm:4:1: warning: .*\n.*syscall r2 102\n[\s\S]*test.krm:1:7: note: the value was read here/,
    );
  });

  test("one mistake is one finding, in a loop and at each later use", () => {
    expect(found("main: lc r1 0; loop: syscall r3 102; syscall r3 102; addi r1 1; cmpi r1 9; jl loop")).toEqual([
      "unwritten-register@2",
    ]);
  });

  test("what an earlier call left on the stack is no value for a local", () => {
    const functions = "f: lc r1 7; push r1 0; ret 0; g: subi r14 1; loadr r1 r14 1; syscall r1 102; ret 0";
    const { found, text } = check(source(`${functions}; main: prc 0; calli f; prc 0; calli g`));
    expect(found).toEqual(["unwritten-memory@6"]);
    expect(text).toContain("never written in this call");
    expect(text).toContain("main (test.krm:11:1)");
  });
});

describe("the calling convention", () => {
  test.each([
    ["karma", "f: ret 0; main: calli f", ["call-without-prc@2"]],
    ["karma", "g: ret 0; f: calli g; ret 0; main: prc 0; calli f", ["call-without-prc@2"]],
    ["karma", "f: ret 0; main: prc 0; calli f; calli f", ["call-without-prc@4"]],
    ["karma", "f: ret 0; main: prc 0; prc 0; calli f; calli f", []],
    ["karma", "f: lc r1 9; storer r1 r14 2; ret 0; main: prc 0; calli f", ["overwritten-return-address@2"]],
    ["karma", "f: lc r1 9; storer r1 r14 3; ret 0; main: prc 0; push r14 0; calli f", []],
    ["karma", "f: prc 0; ret 0; main: prc 0; calli f", ["bad-return@2"]],
    ["karma", "f: ret 0; main: push r13 0; mov r13 r14 0; push r15 3; push r13 0; mov r13 r14 0; jmp f", []],
    ["karma1", "f: ret 0; main: calli f", []],
    ["karma1", "f: lc r1 5; storer r1 r14 1; ret 0; main: calli f", ["overwritten-return-address@2"]],
    ["karma1", "f: lc r1 0; lc r2 6; storer2 r1 r14 0; ret 0; main: calli f", ["overwritten-return-address@3"]],
    ["karma1", "f: lc r1 5; push r1 0; ret 0; main: calli f", ["bad-return@3"]],
    ["karma1", "g: ret 0; f: pop r5 0; calli g; push r5 0; ret 0; main: calli f", []],
  ])("%s: %s", (machine, commands, findings) => expect(found(commands, machine)).toEqual(findings));

  test("overwriting the saved r13", () => {
    expect(found("f: lc r1 9; storer r1 r14 1; ret 0; main: prc 0; calli f")[0]).toBe("overwritten-frame@2");
  });
});

describe("stack slots", () => {
  const rolesAfter = (steps, commands, machine) => {
    const { execution } = start(assemble(source(commands), { machine }));
    execution.run(steps);
    return execution.system.stackSlots(100).map(({ level, role }) => `${level} ${role}`);
  };

  test("revision 2", () => {
    const commands = "f: push r0 0; prc 0; push r0 0; calli f; main: push r0 0; prc 0; push r0 2; push r0 1; calli f";
    expect(rolesAfter(8, commands, "karma")).toEqual([
      ...["0 argument of the next call", "0 r13 saved by prc", "0 local", "0 r13 saved by the call"],
      ...["0 return address", "0 argument 1", "0 argument 2", "0 r13 saved by prc", "1 local"],
    ]);
  });

  test("revision 1", () => {
    const commands = "f: push r0 0; ret 1; main: push r0 0; push r0 1; calli f";
    expect(rolesAfter(4, commands, "karma1")).toEqual(["0 local", "0 return address", "0 argument 1", "1 local"]);
  });

  test("a stack that makes no sense", () => {
    expect(rolesAfter(2, "main: lc r14 -5; lc r13 3", "karma")).toEqual([]);
    expect(rolesAfter(2, "main: lc r14 0; lc r13 3", "karma")).toHaveLength(100);
  });
});
