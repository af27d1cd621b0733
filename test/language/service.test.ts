import { describe, expect, it } from "vitest";
import { editing, placeOf } from "./support";

const MAIN = `include lib/twice.krm
greeting: string "hi"   # what is said
main:
    prc 0
    push r0 0
    calli twice
again:
    jmp again
end main
`;
const TWICE = `# Doubles its argument.
twice:
    loadr r0 r14 3
    add r0 r0 0
    ret 0
`;
const FILES = { "main.krm": MAIN, "lib/twice.krm": TWICE };

describe("problems", () => {
  it("follow each edit, with a range and a hint", () => {
    const { service } = editing(FILES);
    expect(service.problems("main.krm")).toEqual([]);
    service.setText("main.krm", MAIN.replace("calli twice", "calli twise"));
    expect(service.problems("main.krm")).toMatchObject([
      { range: { start: { line: 6, column: 11 }, end: { line: 6, column: 16 } }, hint: "did you mean `twice`?" },
    ]);
  });

  it("of an included file also mark the include", () => {
    const { service } = editing({ ...FILES, "lib/twice.krm": TWICE.replace("add r0", "add r99") });
    expect(service.problems("main.krm").map(({ range }) => placeOf(range))).toEqual([
      "lib/twice.krm:4:9",
      "main.krm:1:9",
    ]);
  });

  it("of an included file are those that it has in the outermost program", () => {
    const { service } = editing({
      "inner.inc": "inner: jmp main\n",
      "outer.krm": "include inner.inc\n",
      "main.krm": "include outer.krm\nmain: jmp inner\nend main\n",
    });
    expect(service.problems("inner.inc")).toEqual([]);
    expect(service.problems("outer.krm")).toEqual([]);
    service.close("main.krm");
    expect(service.problems("inner.inc").map(({ message }) => message)).toContain("there is no label `main`");
  });

  it("are found in files that include each other", () => {
    const { service } = editing({ "a.krm": "include b.krm\na: lc r0 x\n", "b.krm": "include a.krm\nb: lc r0 1\n" });
    for (const file of ["a.krm", "b.krm"]) {
      expect(service.problems(file).map(({ range }) => placeOf(range))).toContain("a.krm:2:10");
    }
  });

  it("notice a change in a file that is not open", () => {
    let text = TWICE;
    const { service } = editing({ "main.krm": MAIN }, { readFile: (path) => (path in FILES ? text : undefined) });
    expect(service.problems("main.krm")).toEqual([]);
    text = "";
    expect(service.problems("main.krm")).toMatchObject([{ message: "there is no label `twice`" }]);
  });

  it("keep the editor's columns after a byte-order mark, and its lines with CRLF", () => {
    const { service } = editing({ "a.krm": "\ufeffmain: jmp x\r\n\r\r\n jmp y\r\nend main" });
    expect(service.problems("a.krm").map(({ range }) => placeOf(range))).toEqual(["a.krm:1:12", "a.krm:4:6"]);
  });
});

describe("hover", () => {
  const { service, at } = editing(FILES);

  it("gives an instruction's meaning, and the bits of this very line", () => {
    const hover = service.hover(...at("lib/twice.krm", "lo|adr"));
    expect(hover.syntax).toMatch(/^loadr /);
    expect(hover.details.join("\n")).toMatch(/0000 +1110 +0000000000000011\nopcode/);
  });

  it("gives the comments at a name's definition", () => {
    expect(service.hover(...at("main.krm", "calli tw|ice"))).toMatchObject({
      syntax: "function twice",
      summary: "Doubles its argument.",
    });
    expect(service.hover(...at("main.krm", "greeting")).summary).toBe("what is said");
  });

  it("says nothing in a comment or outside the text", () => {
    expect(service.hover(...at("main.krm", "what"))).toBeUndefined();
    expect(service.hover("main.krm", { line: 99, column: -4 })).toBeUndefined();
  });
});

describe("completion", () => {
  const { service, at } = editing({ ...FILES, "main.krm": `${MAIN}  lo\n  calli tw\n` });
  const offered = (text) => service.completions(...at("main.krm", text)).choices.map((choice) => choice.text);

  it("offers instructions first on a line, and names and registers after one", () => {
    expect(offered("  lo|")).toContain("loadr");
    expect(offered("  lo|")).not.toContain("r1");
    expect(offered("calli tw|\n")).toEqual(expect.arrayContaining(["twice", "r1"]));
    expect(offered("calli tw|\n")).not.toContain("loadr");
    expect(service.completions(...at("main.krm", "  lo|")).range.start.column).toBe(3);
  });

  it("offers nothing in a comment", () => expect(offered("what |is")).toEqual([]));
});

describe("names", () => {
  const files = { ...FILES, "other.krm": "include lib/twice.krm\nstart: jmp twice\nend start\n" };
  const { service, at } = editing(files);
  const everywhere = ["lib/twice.krm:2:1", "main.krm:6:11", "other.krm:2:12"];

  it("lead to their definitions, and an include to its file", () => {
    expect(placeOf(service.definition(...at("main.krm", "calli twice|")).range)).toBe("lib/twice.krm:2:1");
    expect(placeOf(service.definition(...at("main.krm", "lib/")).range)).toBe("lib/twice.krm:1:1");
  });

  it("are found and renamed in every program that shares their file", () => {
    expect(service.references(...at("main.krm", "calli t|wice")).map(({ range }) => placeOf(range))).toEqual(
      everywhere,
    );
    expect(service.rename(...at("lib/twice.krm", "twice"), "doubled").ranges.map(placeOf)).toEqual(everywhere);
  });

  it.each([
    ["add", "cannot be a name"],
    ["9lives", "cannot be a name"],
    ["again", "is defined twice"],
    ["start", "is defined twice"],
  ])("are not renamed to %s", (name, reason) => {
    expect(service.rename(...at("lib/twice.krm", "twice"), name).refusal).toContain(reason);
  });

  it("are not renamed while an error hides a use", () => {
    const broken = editing({ "a.krm": "main: lc r0 0\n  jpm main\nend main\n" });
    expect(broken.service.rename(...broken.at("a.krm", "main"), "start").refusal).toContain("a.krm:2");
  });

  it("make an outline", () => {
    expect(service.outline("main.krm")).toMatchObject([
      { name: "greeting", kind: "constant" },
      { name: "main", kind: "function", children: [{ name: "again", kind: "label" }] },
    ]);
  });
});

it("tells tokens by what the assembler knows", () => {
  const { service } = editing(FILES);
  const kindsOn = (line) => service.tokens("main.krm").flatMap((token) => (token.line === line ? token.kind : []));
  expect([1, 5, 6].map(kindsOn)).toEqual([
    ["directive", "string"],
    ["instruction", "register", "number"],
    ["instruction", "function"],
  ]);
});

it("refuses a machine that does not exist", () => {
  expect(() => editing({}, { machine: "carma" })).toThrow("there is no machine `carma`");
});
