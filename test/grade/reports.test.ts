import { XMLParser, XMLValidator } from "fast-xml-parser";
import { describe, expect, test } from "vitest";
import { encodeText } from "../../src/source/decode";
import { difference } from "../../src/tools/grade/compare";
import { csv, gradescope } from "../../src/tools/grade/reports/data";
import { html } from "../../src/tools/grade/reports/html";
import { junit } from "../../src/tools/grade/reports/junit";
import { table } from "../../src/tools/grade/reports/table";
import { marksOf } from "../../src/tools/grade/results";

const MARKUP = '<b a="1">&]]>';
const assignment = {
  name: MARKUP,
  cases: ["one", "=two", "three"].map((name, at) => ({ name, points: at + 1, hidden: at === 2 })),
};
const verdicts = [
  { status: "passed" },
  { status: "wrong-output", message: `${MARKUP}\n\x1b[2J\0\uffff` },
  { status: "fault", message: "secret" },
];
const marksFor = (...names) =>
  marksOf(
    assignment,
    names.map((name) => ({ name, path: name, label: name, verdicts })),
    false,
  );

test("JUnit has what the schema of Ant's reports requires, in its order", () => {
  const xml = junit(marksFor(MARKUP), new Date(0));
  expect(XMLValidator.validate(xml)).toBe(true);
  expect(xml).not.toMatch(/[^\P{Cc}\n]|\uffff|secret/u);
  const { testsuite } = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: "" }).parse(xml).testsuites;
  expect(Object.keys(testsuite).slice(0, 4)).toEqual(["properties", "testcase", "system-out", "system-err"]);
  expect(testsuite).toMatchObject({
    ...{ name: MARKUP, package: MARKUP, id: "0", tests: "3", failures: "1", errors: "1", time: "0.000" },
    ...{ timestamp: "1970-01-01T00:00:00", hostname: "localhost" },
    testcase: [
      { name: "one", classname: MARKUP, time: "0.000" },
      { failure: { type: "wrong-output", message: MARKUP } },
      { error: { type: "fault" } },
    ],
  });
});

test("Gradescope's results.json", () => {
  expect(JSON.parse(gradescope(marksFor("a").submissions[0]))).toEqual({
    score: 1,
    test_output_format: "text",
    test_name_format: "text",
    tests: [
      { name: "one", number: "1", score: 1, max_score: 1, status: "passed", output: "passed", visibility: "visible" },
      expect.objectContaining({ score: 0, max_score: 2, status: "failed", output: expect.stringContaining(MARKUP) }),
      expect.objectContaining({ output: "fault", visibility: "after_published" }),
    ],
  });
});

test("CSV holds no formula", () => {
  const rows = csv(marksFor("=1+1", " @x", "-2", 'a,"b"', "a;=1", "two\nlines")).split("\r\n");
  expect(rows[0]).toBe("name,score,max_score,one,'=two,three");
  expect(rows.slice(1).map((row) => row.replace(",1,6,passed,wrong-output,fault", ""))).toEqual([
    "'=1+1",
    "' @x",
    "'-2",
    '"a,""b"""',
    `"a;'=1"`,
    "two\ufffdlines",
    "",
  ]);
});

test("names and output stay text in HTML and at a terminal", () => {
  const marks = marksFor(MARKUP, "\x1b[2J");
  expect(html(marks)).not.toMatch(/<b |secret/);
  expect(html(marks)).toContain("<pre>&lt;b a=&quot;1&quot;&gt;&amp;]]&gt;");
  expect(table(marks, { colour: false, details: true })).not.toContain("\x1b");
});

describe("differences", () => {
  const between = (expected, actual, comparison = "exact") =>
    difference({ stdout: encodeText(expected), compare: comparison }, encodeText(actual));

  test("a diff starts just before the first difference", () => {
    const lines = Array.from({ length: 50_000 }, (_, at) => `${at}\n`);
    expect(between(lines.join(""), lines.with(30_000, "x\n").join(""))).toBe(
      "the output differs at line 30001 (- expected, + got)\n  29998\n  29999\n- 30000\n+ x\n  30001\n  30002",
    );
  });

  test("what cannot be seen is spelled out", () => {
    expect(between("a\r\nb\n", "a \nb")).toBe(
      "the output differs at line 1, only in white space (- expected, + got)\n- a\\r\n- b\n+ a\\x20\n+ b (no line end)",
    );
  });

  test("a long line is shown round the difference", () => {
    const message = between(`${"a".repeat(9999)}b\n`, `${"a".repeat(9999)}c\n`);
    expect(message).toMatch(/- \.\.\.a{50}b\n\+ \.\.\.a{50}c$/);
  });

  test("white space may differ in amount, but must part the same words", () => {
    expect(between("1 2\n", "\t1\r\n2", "whitespace")).toBeUndefined();
    expect(between("1 2\n", "12", "whitespace")).toBe("the output differs at word 1 (- expected, + got)\n- 1 2\n+ 12");
    expect(between("1 2", "1", "whitespace")).toContain("+ 1 (the end)");
  });
});
