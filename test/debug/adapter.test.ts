import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { expect, onTestFinished, test } from "vitest";
import { folderWith, ROOT } from "../support/command";
import { K_LIST, SUM } from "./programs";

const FACTORIAL = join(ROOT, "examples/karma/factorial.krm");
const PATIENCE = 60_000;

/** The library's client starts an adapter with one argument, and ours needs two. */
class Editor extends DebugClient {
  output = { stdout: "", stderr: "", console: "" };

  constructor() {
    super(process.execPath, "", "orrery");
    this.defaultTimeout = PATIENCE;
    this.adapter = spawn(process.execPath, [join(ROOT, "dist/cli.js"), "dap"]);
    onTestFinished(() => void this.adapter.kill("SIGKILL"));
    this.connect(this.adapter.stdout, this.adapter.stdin);
    this.on("output", ({ body }) => {
      this.output[body.category] += body.output;
    });
  }

  async ask(command, given) {
    return (await this.send(command, given)).body;
  }

  /** The body of the event that a request leads to. */
  async until(event, command, given) {
    const [{ body }] = await Promise.all([this.waitForEvent(event), this.ask(command, { threadId: 1, ...given })]);
    return body;
  }

  async open(settings, client) {
    await this.ask("initialize", { adapterID: "orrery", pathFormat: "path", ...client });
    await Promise.all([this.waitForEvent("initialized"), this.ask("launch", settings)]);
    return this;
  }

  /** Why it stopped, and the innermost frame's line. */
  async go(command, given) {
    const { reason } = await this.until("stopped", command, given);
    return [reason, (await this.frames())[0].line];
  }

  async frames() {
    return (await this.ask("stackTrace", { threadId: 1 })).stackFrames;
  }

  async breakAt(path, ...breakpoints) {
    return (await this.ask("setBreakpoints", { source: { path }, breakpoints })).breakpoints;
  }

  async value(expression, more) {
    return (await this.ask("evaluate", { expression, ...more })).result;
  }

  type(expression) {
    return this.value(expression, { context: "repl" });
  }

  async scope(name, frameId = 1) {
    return (await this.ask("scopes", { frameId })).scopes.find((scope) => scope.name === name);
  }

  async children({ variablesReference }, more) {
    const { variables } = await this.ask("variables", { variablesReference, ...more });
    return Object.fromEntries(variables.map((variable) => [variable.name, variable]));
  }
}

function fileWith(name, content) {
  return join(realpathSync(folderWith({ [name]: content })), name);
}

test("the test client's own sequence hits a breakpoint", async () => {
  await new Editor().hitBreakpoint({ program: FACTORIAL, input: "3" }, { path: FACTORIAL, line: 11 });
});

test("a run with no breakpoint gives its output and its status", async () => {
  const editor = await new Editor().open({
    program: "factorial.krm",
    cwd: "examples/karma",
    stdin: fileWith("in", "5"),
  });
  const terminated = editor.waitForEvent("terminated");
  expect(await editor.until("exited", "configurationDone")).toEqual({ exitCode: 0 });
  await terminated;
  expect(editor.output.stdout).toBe("n? 120\n");
  await Promise.all([once(editor.adapter, "exit"), editor.ask("disconnect", {})]);
});

test("stepping goes both ways, and output is not repeated", async () => {
  const editor = await new Editor().open({ program: FACTORIAL, input: "4", stopOnEntry: true });
  expect(await editor.breakAt(FACTORIAL, { line: 7, condition: "*(sp + 3) == 2" }, { line: 99 })).toMatchObject([
    { verified: true, line: 8 },
    { verified: false, message: expect.stringContaining("no instruction at or after line 99") },
  ]);
  expect(await editor.go("configurationDone")).toEqual(["entry", 22]);
  expect(await editor.go("continue")).toEqual(["breakpoint", 8]);
  expect((await editor.frames()).map(({ name, line }) => `${name}:${line}`)).toEqual([
    "factorial:8",
    "factorial:16",
    "factorial:16",
    "main:29",
  ]);
  expect(await editor.go("stepOut")).toEqual(["step", 17]);
  expect(await editor.value("r0")).toBe("2");
  expect(await editor.go("next")).toEqual(["step", 18]);
  expect(await editor.go("stepBack")).toEqual(["step", 17]);
  expect(await editor.go("stepBack", { granularity: "instruction" })).toEqual(["step", 19]);
  expect(await editor.go("reverseContinue")).toEqual(["breakpoint", 8]);
  expect(await editor.go("reverseContinue")).toEqual(["entry", 22]);
  await editor.breakAt(FACTORIAL);
  await editor.until("terminated", "continue");
  expect(editor.output.stdout).toBe("n? 24\n");
});

test("registers can be read, watched and set", async () => {
  const editor = await new Editor().open({ program: fileWith("sum.krm", SUM), input: "3", stopOnEntry: true });
  await editor.go("configurationDone");
  const { variablesReference } = await editor.scope("Registers");
  const { dataId } = await editor.ask("dataBreakpointInfo", { variablesReference, name: "r1" });
  await editor.ask("setDataBreakpoints", { breakpoints: [{ dataId, condition: "r1 > 3" }] });
  expect(await editor.go("continue")).toEqual(["data breakpoint", 8]);
  const registers = await editor.scope("Registers");
  expect((await editor.children(registers)).r1.value).toBe("5");
  expect(await editor.ask("setVariable", { ...registers, name: "r1", value: "100 (0x5)" })).toMatchObject({
    value: "100 (0x64)",
  });
  expect((await editor.children(registers, { format: { hex: true } })).r1.value).toBe("0x64");
  await editor.ask("setDataBreakpoints", { breakpoints: [] });
  await editor.until("terminated", "continue");
  expect(editor.output.stdout).toBe("101");
});

test("memory and disassembly go by the machine's own addresses", async () => {
  const editor = await new Editor().open({ program: FACTORIAL, input: "1", stopOnEntry: true });
  await editor.go("configurationDone");
  const { memoryReference } = await editor.ask("evaluate", { expression: "prompt" });
  const { data } = await editor.ask("readMemory", { memoryReference, offset: 4, count: 5 });
  expect([...Buffer.from(data, "base64")]).toEqual([63, 0, 0, 0, 32]);
  expect(await editor.ask("readMemory", { memoryReference: "0x100000", count: 8 })).toMatchObject({
    unreadableBytes: 8,
  });
  await editor.ask("writeMemory", { memoryReference, data: Buffer.from("k").toString("base64") });

  const [{ instructionPointerReference: pc }] = await editor.frames();
  const { instructions } = await editor.ask("disassemble", {
    memoryReference: pc,
    instructionOffset: -1,
    instructionCount: 3,
  });
  expect(instructions).toMatchObject([
    { instruction: "ret 0" },
    { symbol: "main", line: 22 },
    { instruction: "prc 0" },
  ]);
  const before = await editor.ask("disassemble", {
    memoryReference: "0x0",
    instructionOffset: -1,
    instructionCount: 2,
  });
  expect(before.instructions.map(({ presentationHint }) => presentationHint)).toEqual(["invalid", undefined]);
  await editor.ask("setInstructionBreakpoints", { breakpoints: [{ instructionReference: pc, offset: 4 }] });
  await editor.ask("setFunctionBreakpoints", { breakpoints: [{ name: "factorial" }] });
  expect(await editor.go("continue")).toEqual(["instruction breakpoint", 26]);
  expect(await editor.go("continue")).toEqual(["function breakpoint", 8]);
  expect(editor.output.stdout).toBe("k? ");
});

test("the console takes the program's input, and the terminal's commands", async () => {
  const editor = await new Editor().open({ program: FACTORIAL });
  await editor.ask("setExceptionBreakpoints", { filters: ["exit"] });
  await editor.ask("configurationDone");
  await expect.poll(() => editor.output.console, { timeout: PATIENCE }).toContain("waiting for input");
  await editor.until("stopped", "evaluate", { expression: "3", context: "repl" });
  expect(editor.output.stdout).toBe("n? 6\n");
  expect(await editor.type("who-wrote r2")).toContain("factorial.krm:17");
  expect(await editor.go("evaluate", { expression: "goto-step 1", context: "repl" })).toEqual(["step", 23]);
  expect(await editor.type("$step + 1")).toBe("2");
  await expect(editor.type("delete")).rejects.toThrow("the editor's job");
});

test("a fault stops the program, and going on from it ends the session", async () => {
  const editor = await new Editor().open({ program: fileWith("bad.krm", "main: lc r0 1\ndivi r0 0\nend main\n") });
  expect(await editor.go("configurationDone")).toEqual(["exception", 2]);
  expect(await editor.ask("exceptionInfo", { threadId: 1 })).toMatchObject({ exceptionId: "division-by-zero" });
  expect(await editor.go("stepBack")).toEqual(["step", 1]);
  expect(await editor.go("continue")).toEqual(["exception", 2]);
  expect(await editor.until("exited", "continue")).toEqual({ exitCode: 70 });
  expect(editor.output.stderr).toContain("bad.krm:2:1: error:");
});

test("a trap that the guest's own system handles by exiting stops the program too", async () => {
  const program = fileWith("bad.wg", "proc main\n  push 1\n  push 0\n  div\nend\n");
  const editor = await new Editor().open({ program });
  expect(await editor.until("stopped", "configurationDone")).toMatchObject({ reason: "exception" });
  expect(Object.keys(await editor.children(await editor.scope("Pages")))).toContain("4");
  expect(await editor.go("stepBack")).toEqual(["step", 4]);
});

test("without debugging, nothing stops the program", async () => {
  const program = fileWith("bad.krm", "main: lc r0 1\ndivi r0 0\nend main\n");
  const editor = new Editor();
  const [{ body }] = await Promise.all([
    editor.waitForEvent("exited"),
    editor.open({ program, noDebug: true, stopOnEntry: true }),
  ]);
  expect(body.exitCode).toBe(70);
});

test("an endless loop can be paused, and given a breakpoint while it runs", async () => {
  const program = fileWith("loop.krm", "main: addi r0 1\njmp main\nend main\n");
  const editor = await new Editor().open({ program });
  await editor.ask("configurationDone");
  expect((await editor.go("pause"))[0]).toBe("pause");
  await editor.ask("continue", { threadId: 1 });
  expect(await editor.go("setBreakpoints", { source: { path: program }, breakpoints: [{ line: 2 }] })).toEqual([
    "breakpoint",
    2,
  ]);
  await editor.until("terminated", "terminate");
});

test("paths may have spaces and Cyrillic letters, lines may end in CRLF and count from 0, and paths may be URIs", async () => {
  const program = fileWith("моя папка/сумма 1.krm", SUM.replaceAll("\n", "\r\n"));
  const path = pathToFileURL(program).href;
  const editor = await new Editor().open({ program, input: "2" }, { pathFormat: "uri", linesStartAt1: false });
  expect(await editor.breakAt(path, { line: 5 })).toMatchObject([{ verified: true, line: 6 }]);
  expect(await editor.go("configurationDone")).toEqual(["breakpoint", 6]);
  expect((await editor.frames())[0].source).toEqual({ name: "сумма 1.krm", path });
});

test("an included file has breakpoints of its own", async () => {
  const library = join(ROOT, "examples/karma/lib/print.krm");
  const line =
    readFileSync(library, "utf8")
      .split("\n")
      .findIndex((text) => text.startsWith("print_line:")) + 1;
  const editor = await new Editor().open({ program: FACTORIAL, input: "2" });
  await editor.breakAt(library, { line });
  await editor.go("configurationDone");
  expect((await editor.frames()).map(({ source }) => source.path)).toEqual([library, FACTORIAL]);
});

test("K's variables open into their parts, in every frame", async () => {
  const program = fileWith("list.k", K_LIST);
  const editor = await new Editor().open({ program, stopOnEntry: true });
  expect((await editor.go("configurationDone"))[0]).toBe("entry");
  expect((await editor.frames())[0].name).toBe("entry");
  await editor.breakAt(program, { line: 8, condition: "node->value == 20" });
  expect(await editor.go("continue")).toEqual(["breakpoint", 8]);
  const { node, sum } = await editor.children(await editor.scope("Locals"));
  expect(sum.value).toBe("10");
  const fields = await editor.children(node);
  expect(fields.value).toMatchObject({ value: "20", type: "s32", evaluateName: "node.value" });
  const { nodes } = await editor.children(await editor.scope("Locals", 2));
  expect(nodes.indexedVariables).toBe(3);
  const last = await editor.children((await editor.children(nodes, { filter: "indexed", start: 2, count: 1 }))["[2]"]);
  expect(last.value.value).toBe("30");
  await editor.ask("setExpression", { expression: last.value.evaluateName, value: "7", frameId: 2 });
  expect(await editor.until("exited", "continue")).toEqual({ exitCode: 37 });
});

test("a program that cannot be loaded fails the launch, and says why", async () => {
  const editor = new Editor();
  await editor.initializeRequest();
  const launch = (settings) => editor.send("launch", settings).catch((error) => error.message);
  expect(await launch({})).toBe("`program` is missing");
  expect(await launch({ program: "nowhere.krm" })).toContain("there is no such file");
  expect(await launch({ program: FACTORIAL, machine: "z80" })).toContain("z80");
  expect(await launch({ program: fileWith("bad.krm", "main: ad r0 r1 0\nend main\n") })).toContain(
    "bad.krm:1:7: error:",
  );
  expect(editor.output.stderr).toContain("did you mean");
});

test("malformed messages and requests are refused, and the adapter carries on", async () => {
  const editor = new Editor();
  await expect(editor.send("stackTrace", {})).rejects.toThrow("no program has been launched");
  await editor.open({ program: FACTORIAL, stopOnEntry: true });
  for (const body of ["{", "null", "[]", '{"type":"request"}'])
    editor.adapter.stdin.write(`Content-Length: ${body.length}\r\n\r\n${body}`);
  editor.adapter.stdin.write("Content-Length: x\r\n\r\nnoise");
  const refusals = [
    ["constructor", {}, "not supported"],
    ["setBreakpoints", { source: 3 }, "`source` must be"],
    ["scopes", { frameId: 9 }, "no frame 8"],
    ["variables", { variablesReference: 5 }, "before the last move"],
    ["evaluate", { expression: "r0 +" }, "the expression ends"],
    ["readMemory", { memoryReference: "r0", count: 1 }, "not an address"],
    ["disassemble", { memoryReference: "0", instructionCount: 1e9 }, "`instructionCount` must be"],
  ];
  for (const [command, given, message] of refusals) await expect(editor.send(command, given)).rejects.toThrow(message);
  expect(await editor.go("configurationDone")).toEqual(["entry", 22]);
  editor.adapter.stdin.end();
  expect(await once(editor.adapter, "exit")).toEqual([0, null]);
});
