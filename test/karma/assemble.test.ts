import { describe, expect, test } from "vitest";
import { check, load } from "../../src";

const errorsIn = (source, options) => check(source, { name: "x.krm", ...options });

function wordsOf(source, options) {
  const bytes = load(source, { name: "x.krm", ...options }).toExecutable();
  return [...new Uint32Array(bytes.buffer, 512)];
}

describe("encoding", () => {
  test("each format has its fields in place", () => {
    expect(wordsOf("load r1, 0XFFFFF\nmov r2 r3 -1\nori r4 -010\ncalli 1\nprc 0\nend 0")).toEqual([
      0x2a1fffff, 0x2923ffff, 0x124ffff8, 0x34000001, 0x32000000,
    ]);
  });

  test("constants follow all commands, and a label points past the tag", () => {
    expect(wordsOf('s: string "a\\q"\nla r0 n\nn: uint32 0x100000005\nla r0 s\nend 0')).toEqual([
      0x28000008, 0x28000003, 4, 97, 92, 113, 0, 0, 5,
    ]);
  });

  test.each([
    ["0x1.8p1", 0x40080000, 0],
    ["010", 0x40240000, 0],
    ["-INF", 0xfff00000, 0],
    ["nan", 0x7ff80000, 0],
    ["0x1.00000000000008p0", 0x3ff00000, 0],
    ["0x1.00000000000018p0", 0x3ff00000, 2],
    ["0x1.fffffffffffffp1023", 0x7fefffff, 0xffffffff],
  ])("double %s", (text, high, low) => {
    expect(wordsOf(`double ${text}\nend 0`)).toEqual([2, low, high]);
  });
});

describe("revisions", () => {
  test("calls with no prc mean revision 1, includes counted", () => {
    expect(load("f: calli f\nend f").machine).toBe("karma1");
    expect(load("include p.krm\nf: calli f\nend f", { files: { "p.krm": "prc 0" } }).machine).toBe("karma");
    expect(load("f: jmp f\nend f").machine).toBe("karma");
    expect(load("f: calli f\nend f", { machine: "karma" }).machine).toBe("karma");
  });

  test("an executable tells its own", () => {
    expect(load(load("f: jmp f\nend f", { machine: "karma1" }).toExecutable()).machine).toBe("karma1");
  });
});

test("each file is placed once, after its own includes", () => {
  const files = {
    "lib/a.krm": "include ../b.krm\ninclude ../x.krm\nlc r0 1",
    "b.krm": "include lib/a.krm\nlc r0 2",
    "x.krm": "include lib/a.krm\ninclude ./b.krm\nlc r0 3\nend 0",
  };
  expect(wordsOf(files["x.krm"], { files }).map((word) => word & 0xff)).toEqual([2, 1, 3]);
});

describe("diagnostics", () => {
  test("all come at once, in order, with a caret and a mend", () => {
    expect(errorsIn("main: jmp mian\n  jeg main\nend main").map(({ text }) => text)).toEqual([
      "x.krm:1:11: error: there is no label `mian`\n    1 | main: jmp mian\n      |           ^~~~\n  hint: did you mean `main`?",
      "x.krm:2:3: error: unknown command `jeg`\n    2 |   jeg main\n      |   ^~~\n  hint: did you mean `jeq`?",
    ]);
  });

  test("they are capped", () => {
    const errors = errorsIn("oops r1\n".repeat(10_000));
    expect(errors).toHaveLength(51);
    expect(errors[50].message).toMatch(/too many errors/);
  });

  test("an error in an included file shows the chain", () => {
    const files = { "a.krm": "include b.krm", "b.krm": "lc r99 0" };
    const [{ text }] = errorsIn("\ninclude a.krm\nend 0", { files });
    expect(text).toMatch(/^b\.krm:1:4: error.*included from a\.krm:1:9\n {2}included from x\.krm:2:9$/s);
  });

  test.each([
    ['string "No. #1"', /`#` starts a comment, even inside quotes/],
    ["char '#'", /write `\\#`/],
    ["char '\\0'", /not an escape sequence/],
    ["string \u201chi\u201d", /curly quote/],
    ["lc r0 \u22121", /typographic minus/],
    ["\u0430dd r0 r1 0", /Cyrillic letter; type the Latin `a`/],
    ["jlt 0", /did you mean `jl`/],
    ["lc r0 08", /octal/],
    ["lc r0 0xfffff", /outside the range -524288 to 524287/],
    ["add r0 r1", /required even when it is 0/],
    ["lc r0 1 ; one", /a comment starts with `#`/],
    ["lc r0,, 1", /comma/],
    ["a: lc r0 a", /`a` is a label/],
    ["load r0 r1", /loadr/],
    ["a:lc r0 0", /white space must follow/],
    ["loop\nlc r0 0", /`loop:`/],
    ["Loop: lc r0 0", /write `loop`/],
    ["r3: lc r0 0", /is a register/],
    ["a:\nb: lc r0 0", /two labels in a row/],
    ["a:", /stands before `end`/],
    ["double 2.5e-310", /too close to zero/],
    ["uint64 18446744073709551616", /64 bits/],
    ["include /etc/x.krm", /must be relative/],
    ["include none.krm\njmp elsewhere", /no such file/],
    ["syscall r0 7", /warning: there is no system call 7/],
  ])("%s gives one message that explains it", (line, expected) => {
    expect(errorsIn(`${line}\nend 0`).map(({ text }) => text)).toEqual([expect.stringMatching(expected)]);
  });

  test("a program larger than memory is refused", () => {
    expect(errorsIn(`string "${"x".repeat(2 ** 20)}"\nend 0`)[0].message).toMatch(/does not fit/);
  });
});

test.each([
  ["a: b: lc r0 1", "a command or a constant can have only one label"],
  ["// the start", "a comment starts with `#`"],
  [";note", "a comment starts with `#`"],
])("%j is explained", (line, hint) => expect(errorsIn(`${line}\nhalt r0 0\nend 0`)[0].hint).toBe(hint));
