import { describe, expect, test } from "vitest";
import { MemoryFiles } from "../../src/tools/run/memory-files";
import { start } from "../support/execution";
import { load, mainOf, moduleOf, run, SHOW } from "./support";

const showAll = (count) => Array(count).fill(SHOW).join(" / ");
const call = (name, count, result = "") => `CONST 0 / GLOBAL ${name} / PCALL${result} ${count}`;
const repeated = (count, make) => Array.from({ length: count }, (_, at) => make(at)).join(" / ");

// The words are listed from the top of the stack.
test.each([
  ["CONST -7 / CONST 2 / DIV / CONST -7 / CONST 2 / MOD / CONST 7 / CONST -2 / MOD", [-1, 1, -4]],
  ["CONST 0x80000000 / CONST -1 / MOD / CONST 010 / CONST 4294967297", [1, 8, 0]],
  ["QCONST -9 / QCONST 4 / QDIV / QCONST 0xffffffff / QINC", [0, 1, -3, -1]],
  [
    "CONST 31 / BIT / CONST 32 / BIT / CONST 7 / CONST 2 / BITSUB / CONST 3 / CONST 33 / ROR",
    [-2147483647, 5, 0, -2147483648],
  ],
  ["DCONST 0x1.8p1 / FCONST -inf", [-8388608, 0, 1074266112]],
  ["DCONST nan / CONVDN / FCONST 3e9 / CONVFN / DCONST -2.9 / CONVDN", [-2, -2147483648, -2147483648]],
  [["CMP", "CMPL", "CMPG", "NEQ", "LEQ"].map((it) => `DCONST nan / DCONST 1 / D${it}`).join(" / "), [0, 1, 1, -1, 0]],
  ["CONST 0x1ff80 / STLS -4 / LDLS -4 / LDLC -4 / LDLW -4", [0xff80, 128, -128]],
  ["CONST 5 / CONST 5 / TESTGEQ 1 / INC / LABEL 1", [5]],
  ["CONST 9 / STLW -8 / LOCAL 0 / LINK / SAVELINK / LDEW -8", [9]],
  ["CONST E_CASE / GLOBAL GC_END", [10, 3]],
])("%s", (body, words) => {
  expect(run(mainOf(`${body} / ${showAll(words.length)}`)).stdout).toBe(words.map((word) => ` ${word}`).join(""));
});

test.each([
  ["CONST 3 / CONST 3 / BOUND 12", "array bound error on line 12: the index is 3, but the array has 3 elements"],
  ["CONST 0 / NCHECK 5", "null pointer error on line 5"],
  ["DCONST -0.0 / DZCHECK 0", "division by zero"],
  ["CONST 4 / EASSERT 9", "assertion failed (4) on line 9"],
  ["ERROR 99 0", "there is no error 99"],
  ["CONST 1 / CONST 0 / MOD", "DIV or MOD by zero"],
  ["CONST 0x80000000 / CONST -1 / DIV", "does not fit"],
  ["GLOBAL x / CALL 0", "cannot call the data `x`"],
  ["GLOBAL MAIN / ADJUST 4 / CALL 0", "is not a procedure"],
  ["CONST 0 / STGW MAIN", "it belongs to a procedure"],
  ["GLOBAL x / LDNW -4", "outside the global data"],
  ["CONST 0 / LOCAL 0 / CONST -262200 / STIW", "outside the stack"],
  ["CONST 5 / STLW 4", "a return to 0x5"],
  ["GLOBAL x / GLOBAL MAIN / PACK", "cannot pack the static link"],
  ["GLOBAL MAIN / CALL 0", "stack overflow"],
  ["LABEL 1 / CONST 1 / JUMP 1", "stack overflow"],
  ["LOCAL -4 / CONST -4 / FLEXCOPY", "stack overflow"],
  [`CONST -1 / STLW 136 / LOCAL 136 / ${call("lib.print_string", 1)}`, "outside the stack"],
  [`CONST -8 / ${call("lib.new", 1, "W")}`, "no room for a block of -8 bytes"],
  [`GLOBAL x / CONST 1 / ${call("lib.argv", 2)}`, "there is no argument 1"],
])("%s is a fault", (body, message) => {
  expect(run(mainOf(body, "GLOVAR x 4")).stop.message).toContain(message);
});

describe("a faulty compiler's output runs as on the original", () => {
  test("an underflow takes the lowest local, and a push then overwrites it", () => {
    expect(run(mainOf(`CONST 40 / STLW -16 / CONST 2 / PLUS / LDLW -16 / ${SHOW}`)).stdout).toBe(" 42");
  });

  test("a local outside the frame is a word of the evaluation stack, even a fresh result", () => {
    const seven = "FUNC seven 0 / CONST 7 / RETURN / END";
    expect(run(mainOf(`GLOBAL seven / CALLW 0 / LDLW -20 / TIMES / ${SHOW}`, seven)).stdout).toBe(" 49");
  });

  test("a callee can change the words that its caller has pushed", () => {
    const meddler = "FUNC f 0 / CONST 6 / STLW 12 / RETURN / END";
    expect(run(mainOf(`CONST 1 / GLOBAL f / CALL 0 / ${SHOW}`, meddler)).stdout).toBe(" 6");
  });
});

test("a stack may be deeper than the registers", () => {
  for (const depth of [61, 64, 300]) {
    const sum = `${repeated(depth, (at) => `CONST ${at}`)} / ${call("lib.newline", 0)} / ${repeated(depth - 1, () => "PLUS")}`;
    expect(run(mainOf(`${sum} / ${SHOW}`)).stdout).toBe(`\n ${(depth * (depth - 1)) / 2}`);
  }
});

test.each([0, 3, 36, 260, 5000])("a frame of %i bytes starts as zeros, however it is called", (bytes) => {
  const dirty =
    bytes === 0 ? "CONST 0" : `LDLC -${bytes} / LDLC -1 / PLUS / CONST 1 / STLC -${bytes} / CONST 1 / STLC -1`;
  const calls = repeated(4, (at) => `GLOBAL f / ${at % 2 ? "POP 0 / " : ""}CALLW 0 / ${SHOW}`);
  expect(run(mainOf(calls, `FUNC f ${bytes} / ${dirty} / RETURN / END`)).stdout).toBe(" 0 0 0 0");
});

test.each([0, 7, 45, 600])("FIXCOPY of %i bytes copies just those, even onto themselves", (bytes) => {
  const marks = `CONST 1 / STGC a / CONST 2 / GLOBAL a / STNC ${bytes - 1 + Number(bytes === 0)}`;
  const copy = `GLOBAL a / ADJUST 1 / GLOBAL a / CONST ${bytes} / FIXCOPY`;
  const looks = [1, 2, bytes, bytes + 1].map((at) => `GLOBAL a / LDNC ${at} / ${SHOW}`);
  const { stdout } = run(mainOf([marks, copy, ...looks].join(" / "), "GLOVAR a 700"));
  expect(stdout).toBe(bytes === 0 ? " 0 0 2 0" : " 1 0 2 0");
});

test("a first frame that does not fit is a fault", () => {
  expect(run(moduleOf("FUNC MAIN 2000000 / RETURN / END")).stop.code).toBe("stack-overflow");
});

test.each([
  [3, 1],
  [100, 1000],
  [150, 1000],
  [200, 2],
])("a CASEJUMP of %i arms, %i apart, finds its arm with a deep stack", (count, gap) => {
  const arms = repeated(count, (at) => `CASEARM ${(at - 1) * gap} A${at}`);
  const bodies = repeated(count, (at) => `LABEL A${at} / CONST ${at} / JUMP end`);
  const below = repeated(50, () => "CONST 0");
  const choose = `FUNC f 0 / ${below} / LDLW 12 / GLOBAL same / CALLW 1 / CASEJUMP ${count} / ${arms} / CONST -1 / JUMP end / ${bodies} / LABEL end / RETURN / END`;
  const calls = [-gap, (count - 2) * gap, count * gap].map((value) => `CONST ${value} / GLOBAL f / CALLW 1 / ${SHOW}`);
  const source = mainOf(calls.join(" / "), choose, "FUNC same 0 / LDLW 12 / RETURN / END");
  expect(run(source).stdout).toBe(` 0 ${count - 1} -1`);
});

test("a call may run into an arm of a table", () => {
  const arms = `LABEL 0 / CONST 5 / ${SHOW} / LABEL 1 / CONST 6 / ${SHOW} / LABEL 2 / ${SHOW}`;
  const body = `CONST 7 / LDLW 12 / JCASE 3 / CASEL 0 / CASEL 1 / CASEL 2 / ${arms}`;
  const calls = repeated(3, (at) => `CONST ${at} / GLOBAL f / CALL 1`);
  expect(run(mainOf(calls, `FUNC f 0 / ${body} / RETURN / END`)).stdout).toBe(" 5 6 7 6 7 7");
});

test("a result can be set well before the RETURN", () => {
  const early = "FUNC f 0 / CONST 5 / RESULTW / CONST 6 / JUMP 1 / LABEL 1 / RETURN / END";
  expect(run(mainOf(`GLOBAL f / CALLW 0 / ${SHOW}`, early)).stdout).toBe(" 5");
});

test("no more than 256 procedures can be packed", () => {
  const packs = repeated(257, (at) => `CONST 0 / GLOBAL f${at} / PACK / STLW -4`);
  const { stop, steps } = run(
    mainOf(
      packs,
      repeated(257, (at) => `FUNC f${at} 0 / RETURN / END`),
    ),
  );
  expect([stop.code, steps]).toEqual(["too-many-closures", 256 * 4 + 2]);
});

describe("the library", () => {
  test.each(["", "PACK / UNPACK / "])("works by name, and through a variable (%s)", (route) => {
    const via = (name, count, result = "") => `CONST 0 / GLOBAL ${name} / ${route}PCALL${result} ${count}`;
    const body = [
      `CONST 77 / ${via("lib.argc", 0, "W")} / ${via("Lib.Print", 1)}`,
      `CONST 9000 / CONST 6 / ${via("lib.newgc", 2, "W")} / LOADW / ${via("_print_num", 1)}`,
      `CONST 8 / LOCAL -4 / ${via("_new", 2)} / LDLW -4 / CONST 1 / ${via("lib.argv", 2)}`,
      `LDLW -4 / ${via("lib.read_char", 1)} / LDLW -4 / ${via("lib.print_string", 1)} / ${via("lib.exit", 1)}`,
    ];
    expect(run(mainOf(body.join(" / ")), { args: ["cat"], input: "b" })).toMatchObject({
      stdout: " 26bat",
      stop: { kind: "exit", status: 77 },
    });
  });

  test("print_string heeds its length only in a program with a FUNC", () => {
    const source = mainOf(`CONST 1 / GLOBAL s / ${call("lib.print_string", 2)}`, "DEFINE s / STRING 61 / STRING 6200");
    expect([run(source).stdout, run(`${source}FUNC f 0\nRETURN\nEND`).stdout]).toEqual(["ab", "a"]);
  });

  test("a snapshot holds the place in an input file", () => {
    const echo = `LOCAL -4 / ${call("lib.read_char", 1)} / LDLC -4 / ${call("lib.print_char", 1)}`;
    const source = mainOf(
      `GLOBAL s / ${call("lib.open_in", 1)} / ${echo} / ${echo} / ${echo}`,
      "DEFINE s / STRING 6600",
    );
    const files = new MemoryFiles(new Map([["f", Buffer.from("xy")]]));
    const { execution, written } = start(load(source), { files });
    execution.run(12);
    const snapshot = execution.save();
    execution.run(100);
    execution.restore(snapshot);
    execution.run(100);
    expect(written.stdout).toBe("xy\x7fy\x7f");
  });
});

test("tools see the stack, whether it is in registers or in memory", () => {
  for (const prologue of ["CONST 0 / CONST 0 / POP 2", "LOCAL 12 / CONST 0 / FLEXCOPY"]) {
    const callee = `FUNC f 4 / ${prologue} / CONST 8 / CONST 9 / ERROR 1 0 / END`;
    const { execution } = start(load(mainOf(`CONST 1 / CONST 2 / ${call("f", 1)}`, callee)));
    execution.run(100);
    const { system, cpu } = execution;
    const slots = system.stackSlots(9);
    expect(slots.map(({ level, role }) => `${level} ${role}`).join(", ")).toBe(
      "0 evaluation stack, 0 evaluation stack, 0 local -4, 0 dynamic link, 0 return address, 0 procedure, 0 static link, 0 argument 1, 1 evaluation stack",
    );
    expect([0, 1, 7, 8].map((at) => slots[at].value ?? cpu.memory.read(slots[at].address, 4))).toEqual([9, 8, 2, 1]);
    expect(system.stateTables()[0].rows.map((row) => row[1])).toEqual(["9", "8"]);
  }
});

test("a call goes to the procedure that a debugger has put on the stack", () => {
  const others = ["f", "g"].map((name, at) => `FUNC ${name} 0 / CONST ${at} / ${SHOW} / RETURN / END`);
  const program = load(mainOf("GLOBAL g / GLOBAL f / CALL 0", ...others));
  const { execution, written } = start(program);
  const top = program.machine.registers.find(({ name }) => name === "tos");
  execution.run(1);
  const g = top.read(execution.cpu);
  execution.run(1);
  top.write(execution.cpu, g);
  execution.run(100);
  expect(written.stdout).toBe(" 1");
});

test.each([-2, -1, 1, 2, 1000])("a return address that has been moved by %i is a fault", (distance) => {
  const forge = `PROC forge 0 0 0 / LDLW 4 / CONST ${distance} / PLUS / STLW 4 / RETURN / END`;
  const { stop, stdout } = run(mainOf(`CONST 1 / ${call("forge", 0)} / CONST 2 / PLUS / ${SHOW}`, forge));
  expect([stop.code, stdout]).toEqual(["bad-return", ""]);
});

test("a real with very many digits is rounded once", () => {
  const { stdout } = run(mainOf(`DCONST 0x3.${"0".repeat(400)}1p1 / CONVDN / ${SHOW}`));
  expect(stdout).toBe(" 6");
});
