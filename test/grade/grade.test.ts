import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, orrery, ROOT } from "../support/command";
import { DOUBLE, DOUBLING, ENDLESS, grade, karma, statuses } from "./support";

test("every way in which a case can end", () => {
  const programs = {
    good: DOUBLE,
    square: karma("syscall r1 100; mul r1 r1 0; syscall r1 102"),
    status: DOUBLE.replace("lc r0 0", "lc r0 3"),
    lucky: DOUBLE.replace("add r1", "add r1 r7 0\nadd r1"),
    crash: karma("lc r0 1; lc r1 0; divi r0 0"),
    endless: ENDLESS,
    typo: DOUBLE.replace("add", "ad"),
  };
  const files = Object.entries(programs).map(([name, text]) => [`${name}/main.krm`, text]);
  const cwd = folderWith({
    "a.yaml": `check: true\n${DOUBLING}`,
    "empty/mian.krm": "",
    "one.krm": DOUBLE,
    ...Object.fromEntries(files),
  });
  const marks = grade(cwd, ...Object.keys(programs), "empty/", "one.krm", "nobody");
  expect(statuses(marks)).toEqual({
    good: "passed passed",
    square: "wrong-output passed",
    status: "wrong-exit wrong-exit",
    lucky: "check-failed check-failed",
    crash: "fault fault",
    endless: "limit limit",
    typo: "rejected rejected",
    empty: "missing missing",
    "one.krm": "passed passed",
    nobody: "missing missing",
  });
  expect([marks.good.score, marks.square.score, marks.typo.score]).toEqual([3, 1, 0]);
  expect(marks.square.cases[0].message).toContain("- 10 (no line end)\n+ 25 (no line end)");
  expect(marks.crash.cases[0].message).toMatch(/^main.krm:4:1: error: division by zero/);
  expect(marks.endless.cases[0]).toMatchObject({ limit: "steps", steps: 100000 });
  expect(marks.empty.cases[0].message).toContain("but there is `mian.krm`");
});

test("a case's own settings", () => {
  const cwd = folderWith({
    "a.yaml": `cases:
  - { name: files, stdin-file: in.txt, stdout-file: out.txt, exit: 7, points: 0.1 }
  - { name: loose, stdin: 4, stdout: " 8\\r\\n\\n", compare: whitespace, exit: any, points: 0.2 }
  - { name: short, stdin: 4, stdout: 8, limits: { steps: 2 } }
  - { name: quiet, stdin: 400, stdout: 800, limits: { output: 2 } }
  - { name: secret, stdin: 4, stdout: 12345, hidden: true }
`,
    "in.txt": "21",
    "out.txt": "42",
    "s/any.krm": DOUBLE.replace("lc r0 0", "lc r0 7"),
  });
  const { s } = grade(cwd, "s");
  expect(s.cases.map(({ status, limit }) => limit ?? status)).toEqual([
    "passed",
    "passed",
    "steps",
    "output",
    "wrong-output",
  ]);
  expect(s.score).toBe(0.3);
  expect(s.cases[4]).toEqual({ name: "secret", status: "wrong-output", score: 0, points: 1, hidden: true });
  expect(grade(cwd, "s", "--show-hidden").s.cases[4].message).toContain("12345");
});

test("a program gets the case's arguments and files, and none of the host's", () => {
  const cwd = folderWith({
    "a.yaml": `cases:
  - { name: given, args: [in.txt], files: { in.txt: hello }, stdout: hello }
  - { name: host, args: [a.yaml], stdout: "", exit: any }
`,
    "cat.wg": readFileSync(join(ROOT, "examples/wg/cat.wg")),
  });
  expect(statuses(grade(cwd, "cat.wg"))).toEqual({ "cat.wg": "passed passed" });
});

test("random numbers and the clock are the same on every run, and nothing waits", () => {
  const cwd = folderWith({
    "a.yaml": "cases: [{ name: x }]\n",
    "m.wg": `proc main
    set [arg] 1
    systransfer $rand
    print %P
    set *[err]+$__timer_fired__ $woken
    timer 500000
    halt
woken:
    handle
    output ' '
    clock [gp0]
    print [gp0]
end
`,
  });
  orrery(["grade", "a.yaml", "--record", "m.wg"], { cwd });
  expect(readFileSync(join(cwd, "a.yaml"), "utf8")).toMatch(/stdout: "-?\d{9,} 500000"/);
  expect(grade(cwd, "m.wg")["m.wg"].score).toBe(1);
});

test("Karma's configuration holds", () => {
  const cwd = folderWith({ "a.yaml": `configuration: { block-write: r1 }\n${DOUBLING}`, "s.krm": DOUBLE });
  expect(grade(cwd, "s.krm")["s.krm"].cases[0].message).toContain("blocks writing r1");
});

test("shards part the class, and neither they nor the number of workers change a mark", () => {
  const names = ["e.krm", "b.krm", "a.krm", "d.krm", "c.krm"];
  const cwd = folderWith({
    "a.yaml": DOUBLING,
    ...Object.fromEntries(names.map((name, at) => [name, at % 2 ? ENDLESS : DOUBLE])),
  });
  const whole = grade(cwd, "-j", "3", ...names);
  const [first, second] = [
    grade(cwd, "--shard", "1/2", "-j", "1", ...names),
    grade(cwd, "--shard", "2/2", ...names.toReversed()),
  ];
  expect(Object.keys(whole)).toEqual(names);
  expect(Object.keys(second).sort()).toEqual(["b.krm", "d.krm"]);
  expect({ ...first, ...second }).toEqual(whole);
  expect(orrery(["grade", "a.yaml", "--shard", "3/2", "a.krm"], { cwd }).status).toBe(64);
});

test("a report never replaces a file that was read", () => {
  const cwd = folderWith({ "a.yaml": DOUBLING, "s/main.krm": DOUBLE });
  for (const input of ["a.yaml", "s/main.krm"])
    expect(orrery(["grade", "a.yaml", "s", "-o", input], { cwd }).status).toBe(64);
  expect(readFileSync(join(cwd, "s/main.krm"), "utf8")).toBe(DOUBLE);
});

describe("a teacher's driver", () => {
  test.each([
    [
      "f.krm",
      "d.krm",
      "include f.krm\nmain: lc r0 21\nprc 0\ncalli twice\nsyscall r0 102\nlc r0 0\nsyscall r0 0\nend main\n",
      "twice: add r0 r0 0\nret 0\n",
    ],
    [
      "f.kasm",
      "d.kasm",
      '.text\nli $a0, 21\njal twice\nli $v0, 2\nsys\nli $a0, 0\nli $v0, 0\nsys\n.include "f.kasm"\n',
      "twice: add $a0, $a0, $a0\njr $ra\n",
    ],
    [
      "f.k",
      "d.k",
      "MODULE Main 0 0\nIMPORT Lib 0\nENDHDR\nPROC MAIN 0 0 0\nCONST 21\nCONST 0\nGLOBAL twice\nPCALLW 1\nCONST 0\nGLOBAL lib.print_num\nPCALL 1\nRETURN\nEND\n",
      "MODULE F 0 0\nENDHDR\nPROC twice 0 0 0\nLDLW 16\nDUP 0\nPLUS\nRETURNW\nEND\n",
    ],
    [
      "f.wg",
      "d.wg",
      'include "f.wg"\nproc main\nset [gp0] 21\ntransfer $twice\nprint [gp0]\nend\n',
      "proc twice\nadd [gp0] [gp0]\nend\n",
    ],
    [
      "twice.k",
      "d.k",
      '%include "std.k"\n%include "twice.k"\nentry() : s32 { print_int(twice(21)); return 0; }\n',
      "twice(n : s32) : s32 { return 2 * n; }\n",
    ],
  ])("calls the function in %s", (file, driver, driverText, solution) => {
    const cwd = folderWith({
      "a.yaml": `file: ${file}\ndriver: t/${driver}\ncases: [{ name: x, stdout: 42, compare: whitespace }]\n`,
      [`t/${driver}`]: driverText,
      [`folder/${file}`]: solution,
      [`folder/${driver}`]: "not the teacher's",
      [`other-${file}`]: solution,
    });
    const marks = Object.values(grade(cwd, "folder", `other-${file}`));
    expect(marks.map(({ cases }) => cases[0].message ?? cases[0].status)).toEqual(["passed", "passed"]);
  });
});

describe("--record", () => {
  const unfinished = `# Doubling.
cases:
  - { name: flow, stdin: "5" } # five
  - name: block
    stdin: "21"
    stdout: stale
  - { name: file, stdin: "1", stdout-file: one.out }
`;

  test("fills in what the model does, and keeps the comments", () => {
    const cwd = folderWith({ "a.yaml": unfinished, "m.krm": DOUBLE.replace("lc r0 0", "lc r0 2") });
    const { status, stderr } = orrery(["grade", "a.yaml", "--record", "m.krm"], { cwd });
    expect({ status, stderr }).toEqual({
      status: 0,
      stderr: "filled in 2 of 3 cases; replaced what was expected of `block`\n",
    });
    expect(readFileSync(join(cwd, "a.yaml"), "utf8")).toContain(
      '# Doubling.\ncases:\n  - { name: flow, stdin: "5", stdout: "10", exit: 2 } # five\n',
    );
    expect(readFileSync(join(cwd, "one.out"), "utf8")).toBe("2");
    expect(grade(cwd, "m.krm")["m.krm"].score).toBe(3);
  });

  test("keeps output that is not UTF-8, byte for byte", () => {
    const cwd = folderWith({
      "a.yaml": "cases:\n  - name: x\n",
      "m.krm": karma("lc r1 233; syscall r1 105; lc r1 0; syscall r1 105"),
    });
    orrery(["grade", "a.yaml", "--record", "m.krm"], { cwd });
    expect(grade(cwd, "m.krm")["m.krm"].score).toBe(1);
  });

  test("copes with cases that share text through anchors", () => {
    const cwd = folderWith({
      "a.yaml": `cases:
  - &first { name: a, stdin: "1", stdout: &eight "8" }
  - { <<: *first, name: b, stdin: "4" }
  - { name: c, stdin: *eight }
`,
      "m.krm": DOUBLE,
    });
    orrery(["grade", "a.yaml", "--record", "m.krm"], { cwd });
    expect(readFileSync(join(cwd, "a.yaml"), "utf8")).toContain('stdin: "8", stdout: "16"');
    expect(grade(cwd, "m.krm")["m.krm"].score).toBe(3);
  });

  test("keeps the spelling of numbers that stand for text", () => {
    const cwd = folderWith({ "a.yaml": "cases:\n  - { name: 1.10, stdin: 007, args: [1e3] }\n", "m.krm": DOUBLE });
    orrery(["grade", "a.yaml", "--record", "m.krm"], { cwd });
    expect(readFileSync(join(cwd, "a.yaml"), "utf8")).toContain('name: "1.10", stdin: "007", args: [ "1e3" ]');
  });

  test("makes a file's folder, and the model passes with carriage returns in it", () => {
    const cwd = folderWith({
      "a.yaml": "cases:\n  - { name: x, stdout-file: new/x.out }\n",
      "m.krm": karma("lc r1 13; syscall r1 105"),
    });
    orrery(["grade", "a.yaml", "--record", "m.krm"], { cwd });
    expect(readFileSync(join(cwd, "new/x.out"), "utf8")).toBe("\r");
    expect(grade(cwd, "m.krm")["m.krm"].score).toBe(1);
  });

  test.each([
    ["{ name: a, stdin-file: in, stdout-file: in }", "in is an input"],
    ["{ name: a, stdin-file: in, stdout-file: m.krm }", "m.krm is an input"],
    ["{ name: a, stdin-file: in, stdout-file: a.yaml }", "a.yaml is an input"],
    ["{ name: a, stdin: 1, stdout-file: out }, { name: b, stdin: 2, stdout-file: ./out }", "their outputs differ"],
  ])("overwrites nothing for %s", (cases, message) => {
    const files = { "a.yaml": `cases: [${cases}]\n`, "m.krm": DOUBLE, in: "5", out: "2" };
    const cwd = folderWith(files);
    expect(orrery(["grade", "a.yaml", "--record", "m.krm"], { cwd })).toMatchObject({
      status: 64,
      stderr: expect.stringContaining(message),
    });
    for (const [name, text] of Object.entries(files)) expect(readFileSync(join(cwd, name), "utf8")).toBe(text);
  });

  test("changes nothing if the model fails", () => {
    const cwd = folderWith({ "a.yaml": unfinished, "m.krm": ENDLESS });
    expect(orrery(["grade", "a.yaml", "--record", "m.krm"], { cwd })).toMatchObject({
      status: 70,
      stderr: expect.stringContaining("`flow` as limit"),
    });
    expect(readFileSync(join(cwd, "a.yaml"), "utf8")).toBe(unfinished);
  });
});

test("namesakes are told apart by their paths, in every share", () => {
  const cwd = folderWith({ "a.yaml": DOUBLING, "ann/main.krm": DOUBLE, "bob/main.krm": ENDLESS });
  const report = (...args) => orrery(["grade", "a.yaml", "ann/main.krm", "bob/main.krm", ...args], { cwd }).stdout;
  expect(report("--format", "csv")).toMatch(/\nann\/main.krm,3,.*\r\nbob\/main.krm,0,/);
  expect(report("--shard", "2/3")).toMatch(/^bob\/main.krm: 0\/3/);
  expect(report("--shard", "3/3")).toBe("There are no submissions in this share.\n");
  expect(JSON.parse(report("--format", "json")).submissions.map(({ name }) => name)).toEqual(["main.krm", "main.krm"]);
});

test("a program one folder too deep is pointed out", () => {
  const cwd = folderWith({ "a.yaml": DOUBLING, "ann/hw1/main.krm": DOUBLE });
  expect(grade(cwd, "ann").ann.cases[0]).toMatchObject({
    status: "missing",
    message: "there is no main.krm in the submission, but there is `hw1/main.krm`",
  });
});

test("the report does not replace a submission of another share", () => {
  const cwd = folderWith({ "a.yaml": DOUBLING, "a.krm": DOUBLE, "b.krm": DOUBLE });
  expect(orrery(["grade", "a.yaml", "a.krm", "b.krm", "--shard", "1/2", "-o", "b.krm"], { cwd }).status).toBe(64);
  expect(readFileSync(join(cwd, "b.krm"), "utf8")).toBe(DOUBLE);
});
