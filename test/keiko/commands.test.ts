import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, orrery, ROOT } from "../support/command";
import { mainOf, SHOW } from "./support";

const LIBRARY = "MODULE Lib 0 0\nENDHDR\nPRIMDEF lib.print lib_print_num V@I\nPRIMDEF lib.argc lib_argc I@\n";
const PPX = join(ROOT, "dist", "ppx.js");

function linked(source, flags = [], files = {}) {
  const cwd = folderWith({ "a.k": source, ...files });
  const link = orrery([...flags, "a.k", "-o", "a.x"], { cwd, bin: "pplink" });
  return { cwd, link, ppx: (...args) => orrery(["./a.x", ...args], { cwd, bin: "ppx" }) };
}

describe("pplink and ppx", () => {
  test.skipIf(process.platform === "win32")("take the calls in a kit's scripts", () => {
    const flags = ["-custom", "-g", "-nostdlib", "-L", ".", "-i", process.execPath.concat(" ", PPX), "lib.k"];
    const source = mainOf(`CONST 0 / GLOBAL lib.argc / PCALLW 0 / ${SHOW}`);
    const { cwd, link, ppx } = linked(source, flags, { "lib.k": LIBRARY });
    expect(link).toEqual({ status: 0, stdout: "", stderr: "" });
    expect(ppx("-v", "--help")).toEqual({ status: 0, stdout: "3", stderr: "" });
    chmodSync(join(cwd, "a.x"), 0o755);
    expect(spawnSync("./a.x", ["one"], { cwd, encoding: "utf8" }).stdout).toBe("2");
    expect(orrery(["run", "a.x"], { cwd }).stdout).toBe("1");
  });

  const failing = mainOf(
    `CONST 1 / ${SHOW} / GLOBAL f / CALL 0`,
    "FUNC f 0 / CONST 2 / CONST 2 / BOUND 31 / RETURN / END",
  );
  const report = "Runtime error: array bound error on line 31 in module Main\nIn procedure f\n   called from MAIN\n";

  test("word an error as the original does", () => {
    expect(linked(failing).ppx()).toEqual({ status: 2, stdout: " 1", stderr: report });
  });

  test.skipIf(process.platform === "win32")("keep the original's order where both streams go to one file", () => {
    const { cwd } = linked(failing);
    spawnSync("sh", ["-c", '"$0" "$1" ./a.x >a.test 2>&1', process.execPath, PPX], { cwd });
    expect(readFileSync(join(cwd, "a.test"), "utf8")).toBe(`${report} 1`);
  });

  test("take the size of the stack from -k", () => {
    const { stderr } = linked(mainOf("GLOBAL MAIN / CALL 0"), ["-k", "8192"]).ppx();
    expect(stderr).toMatch(
      /^Runtime error: stack overflow in module Main\nIn procedure MAIN\n( {3}called from MAIN\n){5}/,
    );
    expect(stderr).toContain("   ... 268 intervening frames omitted ...\n");
  });

  test("warn of a compiler's mistake, and say more where the original would crash", () => {
    const { link, ppx } = linked(mainOf("! oops / LOADW"));
    expect([link.status, link.stderr]).toEqual([0, expect.stringContaining("a.k:6:1: warning: stack underflow")]);
    expect(ppx()).toMatchObject({ status: 2, stderr: expect.stringMatching(/^Runtime error: .*a\.k:6:1.*! oops/s) });
  });

  test("write nothing for a faulty program", () => {
    const { cwd, link, ppx } = linked(mainOf("JUMP 1"));
    expect([link.status, existsSync(join(cwd, "a.x")), ppx().status]).toEqual([65, false, 66]);
    expect(orrery(["-x"], { bin: "pplink" }).status).toBe(64);
  });

  test("let a program read a file elsewhere only if an argument names it", () => {
    const outside = join(folderWith({ data: "" }), "data");
    const name = `DEFINE name / STRING ${Buffer.from(outside).toString("hex")}00`;
    const { ppx } = linked(mainOf(`GLOBAL name / CONST 0 / GLOBAL lib.open_in / PCALLW 1 / ${SHOW}`, name));
    expect(ppx(outside)).toEqual({ status: 0, stdout: " 1", stderr: "" });
    expect(ppx()).toMatchObject({ stdout: " 0", stderr: expect.stringContaining("refused to open") });
  });
});

test.each([
  ["CONST 1 / PLUS / POP 1 / CONST 1", "stack-underflow", 6],
  ["LDLW -20", "local-outside-frame", 5],
  ["CONST 0 / LOCAL -16 / CONST 4 / STIW", "frame-head-overwritten", 8],
])("run --check reports %s", (body, code, line) => {
  const { stderr } = orrery(["run", "--check", "a.k"], { cwd: folderWith({ "a.k": mainOf(body) }) });
  expect(stderr.match(/^a\.k:.*/gm)).toEqual([expect.stringMatching(`^a.k:${line}:1: warning: .*\\[${code}\\]`)]);
});

test("run --check reports an access past a heap block", () => {
  const block = "CONST 8 / CONST 0 / GLOBAL lib.new / PCALLW 1";
  const cwd = folderWith({ "a.k": mainOf(`${block} / LDNW 4 / ${block} / LDNW 4 / ${block} / LDNW 8`) });
  expect(orrery(["run", "--check", "a.k"], { cwd }).stderr.match(/^a\.k:\d+(?=:1: warning)/gm)).toEqual(["a.k:19"]);
});
