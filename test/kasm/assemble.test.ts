import { describe, expect, test } from "vitest";
import { diagnose } from "../../src/load/load";
import { kasm as machine } from "../../src/machines/kasm";
import { lineOf, textOf } from "../../src/source/source-file";
import { addressesOf, errorsOf, kasm, resultOf, run, segmentsOf } from "./support";

const DATA = 0x10010000;
const wordsOf = (source, settings?) => segmentsOf(kasm(source, settings)).words;
const dataOf = (source) => segmentsOf(kasm(`.data\n${source}`)).data;

describe("encoding", () => {
  test.each([
    ["add $8, $17, $31", [0x0111f800]],
    ["ADDI $8, $17, -2", [0x0511fffe]],
    ["nop\nx: nop\nbeq $8, $17, x", [0x74000000, 0x74000000, 0x1911fffc]],
    ["nop\nlw $8, 4($sp)\nsw $8, ($sp)", [0x74000000, 0x551d0000, 0xa91dfff8]],
    ["x: jal x+8", [0x44000008]],
    ["li $8, 0xffff\nli $8, -0x10", [0x6d00ffff, 0x5100ffff, 0x6d08fff0]],
    ["x: la $8, x", [0x51000000, 0x6d080000]],
    ["jalr $8", [0xb91f0000]],
  ])("%s", (source, words) => expect(wordsOf(source)).toEqual(words));

  test("registers have the specification's numbers, and with quirks the original's", () => {
    const numbers = (quirks) => wordsOf("jr $t8\njr $s0\njr $s9\njr $k0", { quirks }).map((word) => (word >> 21) & 31);
    expect(numbers(false)).toEqual([16, 18, 27, 26]);
    expect(numbers(true)).toEqual([24, 16, 27, 26]);
  });

  test("data directives", () => {
    expect(dataOf(`.byte 300, -1, '#', '"', 010, 0b11, 7:2`)).toEqual([44, 255, 35, 34, 10, 3, 7, 7]);
    expect(dataOf('.ascii "é\\0"\n.asciiz "\\\\"\n.align 3\nx: .word x+1:2')).toEqual([
      195, 169, 0, 92, 0, 0, 0, 0, 9, 0, 1, 16, 9, 0, 1, 16,
    ]);
  });

  test("a label moves on with `.word`, but not with `.align` or a change of segment", () => {
    const program = kasm("nop\nt: .data\n.byte 1\nw:\n\n.word 2\n.byte 3\na: .align 4\nend:");
    expect(addressesOf(program)).toEqual({ t: 4, w: DATA + 4, a: DATA + 9, end: DATA + 16 });
  });

  test("data after a large space is loaded", () => {
    expect(resultOf("lw $t0, x\nlw $a0, y\nadd $a0, $a0, $t0\n.data\nx: .word 1\n.space 100000\ny: .word 2")).toBe(3);
  });
});

describe("far targets", () => {
  test("a branch grows just when it must", () => {
    expect(wordsOf("b x\n.word 0:8190\nx:")).toHaveLength(8191);
    expect(wordsOf("b x\n.word 0:8191\nx:")).toHaveLength(8193);
    expect(wordsOf("x: .word 0:8192\nb x")).toHaveLength(8193);
    expect(wordsOf("x: .word 0:8193\nb x")).toHaveLength(8195);
  });

  test.each(["bgez", "bgtz", "blez", "bltz", "bgezal", "bltzal", "beqz"])("a far %s acts as a near one", (name) => {
    for (const value of [-1, 0, 1]) {
      const result = (gap) =>
        resultOf(
          `li $t0, ${value}\n${name} $t0, x\nj end\n.word 0:${gap}\nx: sne $a0, $ra, $zero\naddi $a0, $a0, 1\nend:`,
        );
      expect(result(9000)).toBe(result(1));
    }
  });

  test("every addressing mode reaches data, from near and far text", () => {
    const body = `li $t1, 4\nla $t2, x+4($t1)\nla $t1, x($t1)\nlw $a0, ($t2)\npushw $a0\nlb $a0, -4($t1)\npopw $t3\nadd $a0, $a0, $t3
      sw $a0, y-40000\nli $t1, 4\nlw $a0, x+8($t1)\n.data\nx: .word 1, 20, 300, 0\n.space 39996\ny:`;
    expect([resultOf(body), resultOf(`j on\n.word 0:20000\non: ${body}`)]).toEqual([301, 301]);
  });

  test("a chain of branches that push each other out of reach is settled", () => {
    const count = 200;
    const branches = Array.from({ length: count }, (_, at) => `bne $zero, $zero, l${at}`);
    const labels = Array.from({ length: count }, (_, at) => `l${at}: nop\nnop`);
    const source = `${branches.join("\n")}\nj l0\n.word 0:${8191 - 2 * count + 1}\n${labels.join("\n")}\nli $a0, 7`;
    expect(resultOf(source)).toBe(7);
  });
});

describe("macros", () => {
  test("labels are local to each call, and do not capture an argument", () => {
    const source =
      ".macro SKIP(to)\nb done\nnop\ndone: j to\n.end\nSKIP(next)\nnext: SKIP(done)\ndone0: li $a0, 1\ndone:";
    expect(addressesOf(kasm(source))).toEqual({ done1: 8, next: 12, done2: 20, done0: 24, done: 28 });
    expect(resultOf(source)).toBe(0);
  });

  test("a local label can be passed to a macro that has one of the same name", () => {
    const source = ".macro INNER(to)\nj to\nx: li $a0, 1\n.end\n.macro OUTER()\nINNER(x)\nx:\n.end\nOUTER()";
    expect(resultOf(source)).toBe(0);
  });

  test("arguments split only at commas of the call itself", () => {
    const macro = ".define BOTH $a0, $a0\n.macro DO(op, x, y)\nop x, y # .end\n.END\n";
    expect(resultOf(`${macro}DO(addi, BOTH, ',')\nsw $a0, ($gp)\nDO(lw, $t0, 0($gp))\nDO(add, BOTH, $t0)`)).toBe(88);
  });

  test("constants are expanded where they are used", () => {
    expect(resultOf(".define BUMP addi $a0, $a0, STEP # why\n.define STEP -FIVE\n.define FIVE 5\nBUMP\nBUMP")).toBe(
      -10,
    );
  });

  test("`.dbg` assembles its text, with local labels in a macro", () => {
    expect(resultOf('.macro M(n)\n.dbg "b x\\nnop\\nx: addi $a0, $a0, n"\n.end\nM(1)\n.dbgbp\nM(2)')).toBe(3);
  });

  test("`.include` looks in the working folder, then beside the file, then in the library", () => {
    const files = { "one.kasm": "li $a0, 1", "d/one.kasm": "li $a0, 2", "d/two.kasm": "li $a0, 3" };
    const source =
      '.include "one.kasm"\n.include "two.kasm"\n.include "std.kasm"\n.include "std.kasm"\nli $a0, SYS_PRINT_STRING';
    expect(wordsOf(source, { name: "d/t.kasm", files }).map((word) => word & 0xffff)).toEqual([1, 3, 6]);
  });

  test("the standard library prints and reads", () => {
    const source =
      '.include "std.kasm"\nPRINT_STRING("a, (b)")\nREAD_STRING(x, 3)\nPRINT_STRING_ADDRESS(x)\nPRINT_STRING("!")\n.data\nx: .space 3';
    expect(run(source, { input: "cde" }).stdout).toBe("a, (b)cd!");
  });

  test("`.message` and `.error` print, and `.error` stops", () => {
    const printed = [];
    const source = '.message "one"\n.error "two"\n.message "three"';
    expect(() => kasm(source, { print: (text) => printed.push(text) })).toThrow("t.kasm:2:1: error: two");
    expect(printed).toEqual(["MESSAGE: one\n", "ERROR: two\n"]);
  });

  test("a macro's code belongs to the outermost call, and faults name the lines inside", () => {
    const program = kasm(".macro M()\nnop\ndiv $t0, $t0\n.end\nnop\nM()");
    expect(Array.from(program.sourceMap.entries(), ({ address, size, span }) => [address, size, lineOf(span)])).toEqual(
      [
        [0, 4, 5],
        [4, 8, 6],
      ],
    );
    expect(program.remarksAt(8)).toEqual(["in the macro `M` (t.kasm:3:1)"]);
  });
});

describe("errors", () => {
  test.each([
    ["move $t0, $t1", "1:1", "write `copy`"],
    ["add $t0, $t1", "1:1", "takes 3 operands, but here it has 2"],
    ["add t0, $t1, $t2", "1:5", "did you mean `$t0`?"],
    ["jr $32", "1:4", "there is no register `$32`"],
    ["addi $t0, $t0, 65536", "1:16", "outside the range -32768 to 65535"],
    ["sll $t0, $t0, 32", "1:15", "outside the range 0 to 31"],
    ["li $t0, 4294967296", "1:9", "a word has 32 bits"],
    ["li $t0, \u22125", "1:9", "typographic minus"],
    ["li $t0, 'ab'", "1:9", "a character is one byte"],
    ["loop: j lop", "1:9", "did you mean `loop`?"],
    ["j ($t0)", "1:3", "must be a label"],
    ["x: nop\nx: nop", "2:1", "defined twice"],
    [".define X 1\nX: nop", "2:1", "defined twice"],
    ["x: nop\n.macro x()\n.end", "2:8", "defined twice"],
    ["B: nop", "1:1", "is an instruction"],
    [".space 4", "1:1", "cannot stand in the text segment"],
    ['.data\n.ascii "a\\"', "2:8", "not closed"],
    ['.data\n.ascii "\\q"', "2:8", "no escape"],
    ["sw $at, x\n.data\nx:", "1:1", "$at cannot be the value stored"],
    ["lw $t0, x($at)\n.data\nx:", "1:1", "$at cannot be the base"],
    ["j x\n.data\nx:", "1:1", "outside the text segment"],
    ['PRINT_STRING("x")', "1:1", '`.include "std.kasm"`'],
    [".macro M(x)\n.end\nM()", "3:1", "takes 1 argument, but here it has 0"],
    [".macro M()\nx: nop\n.end\nM()\nj x", "5:3", "local to its macro"],
    [".macro M()\nnop", "1:1", "has no `.end`"],
    ['.include "absent"\nM()\nj x', "1:10", "cannot include"],
    [".macro M()\nM()\nM()\n.end\nM()", "2:1", "nested past the limit of 200"],
    [".macro M(x)\nM(x x)\n.end\nM(1)", "2:5", "past the limit of 100000 tokens"],
    [".define X Y\n.define Y X\nX", "3:1", "past the limit of 200 levels"],
    ['.define X .dbg "X"\nX', "2:1", "nested past the limit of 200"],
    [".data\n.word 0:0x7fffffff", "2:1", "past the limit of 256 MiB"],
    [".data\n.align 31", "2:1", "past the limit of 256 MiB"],
    [".word 0:0x1000001", "1:1", "past the limit of 64 MiB"],
  ])("%j", (source, place, words) => {
    const text = errorsOf(source);
    expect(text.match(/^\S+(?= error:)/gm)).toEqual([`t.kasm:${place}:`]);
    expect(text).toContain(words);
  });

  test("endless includes, and macros that double forty times, are refused", () => {
    expect(errorsOf('.include "a"', { a: '.include "a"' })).toContain("nested past the limit of 200");
    const doubling = Array.from({ length: 40 }, (_, at) => `.macro M${at + 1}()\nM${at}()\nM${at}()\n.end\n`).join("");
    expect(errorsOf(`.macro M0()\nnop\n.end\n${doubling}M40()`)).toMatch(
      /^t.kasm:164:1: error: .* limit of 2000000 tokens/,
    );
  });

  test.each(["addd", "j nowhere"])("%j in a macro is one error, however often it is called", (line) => {
    expect(errorsOf(`.macro M()\n${line}\n.end\n${"M()\n".repeat(2000)}`).match(/error:/g)).toHaveLength(1);
  });

  test("an error in a macro shows the line in the body and each call", () => {
    const source = ".macro INNER(n)\nsll $t0, $t0, n\n.end\n.macro OUTER(n)\nINNER(n)\n.end\nOUTER(1)\nOUTER(40)";
    expect(errorsOf(source).match(/^t.kasm.*/gm)).toEqual([
      "t.kasm:2:15: error: the shift count 40 is outside the range 0 to 31",
      "t.kasm:5:1: note: in this call of `INNER`",
      "t.kasm:8:1: note: in this call of `OUTER`",
    ]);
  });
});

describe("for editors", () => {
  test("each name is reported once, where it was typed, even with errors", () => {
    const heard = [];
    const names = {
      define: (identity, kind, span) => heard.push(`${lineOf(span)} ${kind} ${identity}`),
      refer: (identity, span) => heard.push(`${lineOf(span)} ${identity}`),
      include: (span) => heard.push(textOf(span)),
    };
    const content = '.define N 1\n.macro M(to)\nx: beq $t0, N, x\njal to\n.end\nM(f)\nM(f)\nf: add $t0\n.error "stop"';
    diagnose([{ name: "t.kasm", content }], { names });
    expect(heard.join("; ")).toMatch(
      /^1 constant N; 2 macro M; 2 variable M.to; 3 label M.x; 3 N; 3 M.x; 4 M.to; 6 M; 6 f; 7 M; 7 f; 8 \w+ f$/,
    );
  });

  test("every keyword has a summary", () => {
    const { keywords } = machine.lexicon();
    expect(keywords.filter(({ encoding }) => encoding)).toHaveLength(48);
    for (const { summary } of keywords) expect(summary).toMatch(/^(?!.*undefined).{5,}\.$/);
  });

  test("KASM inside K, and other machines' text, is not claimed", () => {
    expect(machine.recognisesSource("# not kasm {\nmain: li $v0, 4")).toBe(true);
    for (const text of ["f() : void {\n kasm {\n  li $v0, 4\n }\n}", "lc r0 1\n.word 5", "jump $random"]) {
      expect(machine.recognisesSource(text)).toBe(false);
    }
  });
});

test("an executable that could not be loaded again is refused, though its source runs", () => {
  const program = kasm(`li $a0, 1\n.data\n.space ${2 ** 26}`);
  expect(() => program.toExecutable()).toThrow(/the limit for a file is 64 MiB/);
});

test.each([
  [false, "$t8"],
  [true, "$s0"],
])("with quirks %s, tools call register 16 %s", (quirks, name) => {
  const { registers } = run("li $16, 7", { quirks });
  expect(Object.keys(registers).filter((key) => registers[key] === 7n)).toEqual([name]);
});

const LONG_TEXT = `"${"x".repeat(100_000)}"`;

test.each([
  ["a body", `.macro M0()\n.ascii ${LONG_TEXT}\n.end`],
  ["a constant", `.define TEXT ${LONG_TEXT}\n.macro M0()\n.ascii TEXT\n.end`],
])("a long string in %s counts against the limit on expansion by its length", (_, start) => {
  const doublings = Array.from({ length: 12 }, (_, at) => `.macro M${at + 1}()\nM${at}()\nM${at}()\n.end\n`);
  expect(errorsOf(`.data\n${start}\n${doublings.join("")}M12()`)).toContain("expand past the limit");
});
