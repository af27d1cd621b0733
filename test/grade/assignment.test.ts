import { expect, test } from "vitest";
import { readerOf } from "../../src/source/includes";
import { SourceFile } from "../../src/source/source-file";
import { readAssignment } from "../../src/tools/grade/read-assignment";

const CASES = "cases: [{ name: a, stdout: x }]\n";

function read(text, beside = {}) {
  const read = readerOf({ "t/d.krm": "main: lc r0 0\nend main\n", ...beside });
  const files = { read, readExpected: read, refuseLibrary: () => "no" };
  return readAssignment(new SourceFile("t/a.yaml", text), files);
}

test.each([
  ["", "1:1: error: an assignment must be a mapping"],
  ["- a\n", "1:1: error: an assignment must be a mapping"],
  ["file: a\n", "1:1: error: `cases` is missing"],
  ["cases: []\n", "1:8: error: `cases` must be a list of at least one case"],
  ["cases:\n  - { name: a\n", "3:1: error:"],
  [`file: a\nfile: b\n${CASES}`, "2:1: error:"],
  [`${CASES}version: 2\n`, "2:10: error: `version` must be 1"],
  [`${CASES}version: "1"\n`, "in quotes, it is text"],
  [`${CASES}limit: {}\n`, "did you mean `limits`?"],
  [`${CASES}limits: { steps: -1 }\n`, "2:18: error: `steps` must be a whole number above 0"],
  [`${CASES}limits: *none\n`, "2:9: error: there is no anchor `none`"],
  [`${CASES}machine: kharma\n`, "2:10: error: there is no machine `kharma`"],
  [`${CASES}compare: loose\n`, "2:10: error: `compare` must be exact or whitespace"],
  [`${CASES}file: ../x\n`, "2:7: error: `file` must be a path inside"],
  [`${CASES}configuration:\n  block-write: r99\n`, "3:16: error: cannot block `r99`"],
  [`${CASES}machine: kasm\nconfiguration: { preset: strict }\n`, "3:26: error: KASM has no execution configuration"],
  [`${CASES}library: lib\n`, "2:10: error: `lib` cannot be the library"],
  [`${CASES}file: f.krm\ndriver: d.krm\n`, "3:9: error: the driver does not include the submission"],
  ["cases:\n  - 5\n", "2:5: error: each item of `cases` must be a mapping"],
  ["cases:\n  - stdout: x\n", "2:5: error: `name` is missing"],
  ["cases:\n  - name: a\n    stdot: x\n", "3:5: error: unknown key `stdot`"],
  ["cases:\n  - name: a\n", "2:5: error: the case `a` expects nothing"],
  ["cases:\n  - { name: a, stdout: \u201cx\u201d }\n", "is a curly quote"],
  [`${CASES}file: \u201cmain.krm\u201d\n`, "is a curly quote"],
  ["cases:\n  - { name: a, stdout: \u22125 }\n", "is a typographic minus"],
  ["cases:\n  \u2013 name: a\n    stdout: x\n", "is an en dash"],
  ["cases:\n  - name: a\n    stdout: 120\\n\n", "3:13: error: `\\n` is a line end only inside double quotes"],
  [`${CASES}---\n${CASES}`, "2:1: error: an assignment is one YAML document"],
  [`cases: ${"[".repeat(20_000)}`, "error: this is nested too deeply"],
  ["cases:\n  - { name: a, exit: 256 }\n", "2:22: error: `exit` must be a status from 0 to 255, or `any`"],
  ["cases:\n  - { name: a, stdout-file: no.txt }\n", "2:29: error: cannot read `no.txt`"],
  ["cases:\n  - { name: a, exit: 0 }\n  - { name: a, exit: 0 }\n", "3:13: error: there is a case named `a` already"],
])("mistake %# is refused", (text, message) => expect(() => read(text)).toThrow(message));

test("all mistakes come at once", () => {
  expect(() => read("cases:\n  - { name: a, points: many, hidden: 3 }\ntime: 5\n")).toThrow(
    /:2:24:[\s\S]*:2:38:[\s\S]*:3:1:/,
  );
});

test("defaults, anchors, and numbers that stand for their spelling", () => {
  const { name, cases } = read(
    "limits: { steps: 5 }\ncases:\n  - &a { name: 1.0, args: [007, true], stdout: 0x10 }\n  - { <<: *a, name: b, limits: { seconds: 2 } }\n",
  );
  expect(name).toBe("a");
  expect(cases[0]).toMatchObject({
    name: "1.0",
    args: ["007", "true"],
    points: 1,
    exit: 0,
    hidden: false,
    compare: "exact",
  });
  expect(new TextDecoder().decode(cases[1].stdout)).toBe("0x10");
  expect(cases[1].limits).toMatchObject({ steps: 5, seconds: 2, output: 2 ** 20 });
});

test("no-break spaces are spaces, except inside text", () => {
  const pasted =
    'file:~m.krm~\ncases:\n~~-~name:~a~b\n~~~~stdin:~"1~2"\n~~~~stdout:~|\n~~~~~~3~4\n~~~~~~5\n~~~~points:~2\n';
  const { file, cases } = read(pasted.replaceAll("~", "\u00a0"));
  expect([file, cases[0].name, cases[0].points]).toEqual(["m.krm", "a b", 2]);
  expect([cases[0].stdin, cases[0].stdout].map((bytes) => new TextDecoder().decode(bytes))).toEqual([
    "1\u00a02",
    "3\u00a04\n5\n",
  ]);
});

test.each([
  ["CRLF", Buffer.from("5\r\n"), [53, 10]],
  ["a byte-order mark", Buffer.from("\ufeff5\n"), [53, 10]],
  ["UTF-16", Buffer.from("\ufeff5\r\n", "utf16le"), [53, 10]],
  ["a code page", Buffer.from([0xe0, 13, 10]), [0xe0, 10]],
  ["binary data", Buffer.from([1, 13, 10]), [1, 13, 10]],
  ["data that looks like UTF-16", Buffer.from([65, 0, 13, 0]), [65, 0, 13, 0]],
])("a case's files with %s", (_, saved, bytes) => {
  const [{ stdin, stdout }] = read("cases: [{ name: a, stdin-file: f, stdout-file: f }]", { "t/f": saved }).cases;
  expect([[...stdin], [...stdout]]).toEqual([bytes, bytes]);
});
