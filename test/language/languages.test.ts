import { describe, expect, it } from "vitest";
import { editing, placeOf } from "./support";

const offered = ({ service, at }, file, text) => service.completions(...at(file, text)).choices.map((it) => it.text);

describe("KASM", () => {
  const editor = editing({
    "a.kasm": '.include "std.kasm"\nmain: li $t0, 0x12345\n  PRINT_STRING("hi")\n  b main\n',
  });
  const { service, at } = editor;

  it("shows each word of a pseudo-instruction", () => {
    expect(service.hover(...at("a.kasm", "l|i ")).details.join("\n")).toMatch(/at 0x0: .*lui[\s\S]*at 0x4: /);
  });

  it("leads into the built-in library, whose names cannot be renamed", () => {
    expect(service.definition(...at("a.kasm", "PRINT")).builtInText).toContain("PRINT_STRING");
    expect(service.rename(...at("a.kasm", "PRINT"), "SAY").refusal).toContain("built-in");
  });

  it("completes a register from its sign", () => expect(offered(editor, "a.kasm", "$|t0")).toContain("$a0"));

  it("blames the call for a mistake that shows inside the library", () => {
    const broken = editing({ "a.kasm": '.include "std.kasm"\n\nPRINT_STRING_ADDRESS(nowhere)\n' });
    expect(broken.service.problems("a.kasm")).toMatchObject([{ range: { file: "a.kasm", start: { line: 3 } } }]);
  });
});

describe("K", () => {
  const editor = editing({
    "a.k": `%include "std.k"
struct Point { x : s32; y : s32; };
total : s32;
twice(n : s32) : s32 {
  hidden := n;
  return hidden + n;
}
/* one
   two */
entry() : s32 {
  n : struct Point;
  n.x = twice(total);
  return n.y;
}
`,
  });
  const { service, at } = editor;

  it("tells a local from another of the same spelling", () => {
    expect(service.rename(...at("a.k", "twice(|n"), "m").ranges.map(placeOf)).toEqual([
      "a.k:4:7",
      "a.k:5:13",
      "a.k:6:19",
    ]);
  });

  it("refuses a name that would hide another", () => {
    expect(service.rename(...at("a.k", "|n : struct"), "total")).toHaveProperty("refusal");
  });

  it("offers what is in scope, and only fields after a dot", () => {
    const names = offered(editor, "a.k", "twice(to|tal");
    expect(names).toEqual(expect.arrayContaining(["total", "n", "twice", "print_int", "while"]));
    expect(names.filter((name) => name === "hidden" || name === "x" || name.startsWith("__"))).toEqual([]);
    expect(offered(editor, "a.k", "n.|y")).toEqual(["x", "y"]);
  });

  it("finds a mistake inside a kasm block", () => {
    const broken = editing({ "a.k": "entry() : void {\n  kasm { addd $t0, $t0, $t0 }\n}\n" });
    expect(broken.service.problems("a.k").map(({ range }) => placeOf(range))).toEqual(["a.k:2:10"]);
  });

  it("keeps its names while a line is half typed", () => {
    const half = editing({ "a.k": "total : s32;\nentry() : s32 {\n  count := 1;\n  count = to\n}\n" });
    expect(offered(half, "a.k", "= to|")).toEqual(expect.arrayContaining(["total", "count"]));
  });

  it("has an outline, and a token for each line of a comment", () => {
    const outline = service
      .outline("a.k")
      .map(({ name, children }) => [name, ...children.map((it) => it.name)].join(" "));
    expect(outline).toEqual(["Point x y", "total", "twice n hidden", "entry n"]);
    expect(service.tokens("a.k").flatMap(({ kind, line }) => (kind === "comment" ? line : []))).toEqual([8, 9]);
  });
});

describe("Keiko", () => {
  const editor = editing({
    "other.k": "MODULE Main 0 0\nENDHDR\nPROC MAIN 0 0 0\nRETURN\nEND\nPROC Util.go 0 0 0\nRETURN\nEND\n",
    "util.k": "MODULE Util 7 0\nENDHDR\nPROC Util.go 0 0 0\nLABEL inner\nRETURN\nEND\n",
    "main.k":
      "MODULE Main 0 0\nIMPORT Util 7\nENDHDR\nPROC MAIN 0 0 0\nLABEL top\nGLOBAL Util.go\nCALL 0\nJUMP top\nEND\n",
  });
  const { service, at } = editor;

  it("links the modules that a module needs, and not other programs", () => {
    expect(service.problems("main.k")).toEqual([]);
    const references = service.references(...at("util.k", "Util.g|o"));
    expect(references.map(({ range }) => placeOf(range))).toEqual(["main.k:6:8", "util.k:3:6"]);
  });

  it("offers only the labels of this procedure", () => {
    expect(offered(editor, "main.k", "JUMP t|").filter((name) => name === "top" || name === "inner")).toEqual(["top"]);
  });
});

it("wg keeps the labels of two procedures apart", () => {
  const { service, at } = editing({
    "a.wg": "proc f\nagain:\n jump $again\nend\nproc main\nagain:\n jump $again\nend\n",
  });
  expect(service.rename(...at("a.wg", "again"), "top").ranges.map(placeOf)).toEqual(["a.wg:2:1", "a.wg:3:8"]);
  expect(service.hover(...at("a.wg", "jump")).details.join("\n")).toContain("condition");
});
