import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { createProtocolConnection } from "vscode-languageserver-protocol/node";
import { folderWith, startOrrery } from "../support/command";

const MAIN = "include lib/twice.krm\r\nmain:\r\n    prc 0\r\n    calli twice\r\n    halt r0 0\r\nend main\r\n";
const TWICE = "# Doubles ![it](x).\r\ntwice:\r\n    add r0 r0 0\r\n    jmp main\r\n";

async function startServer({ args = [], ...params } = {}) {
  const { child, ended } = startOrrery(["lsp", ...args]);
  const client = createProtocolConnection(child.stdout, child.stdin);
  const diagnostics = new Map();
  client.onNotification("textDocument/publishDiagnostics", (sent) => diagnostics.set(sent.uri, sent.diagnostics));
  client.listen();
  const { capabilities } = await client.sendRequest("initialize", { capabilities: {}, ...params });
  let version = 1;
  return {
    child,
    ended,
    client,
    capabilities,
    open: (uri, text, languageId = "") =>
      client.sendNotification("textDocument/didOpen", { textDocument: { uri, text, languageId, version } }),
    edit: (uri, range, text) =>
      client.sendNotification("textDocument/didChange", {
        textDocument: { uri, version: ++version },
        contentChanges: [{ range, text }],
      }),
    ask: (method, uri, line, character, more) =>
      client.sendRequest(`textDocument/${method}`, { textDocument: { uri }, position: { line, character }, ...more }),
    messagesOf: (uri) => expect.poll(() => diagnostics.get(uri)?.map(({ message }) => message), { timeout: 30_000 }),
  };
}

async function startProject() {
  const folder = join(folderWith({ "моя работа/main.krm": MAIN, "моя работа/lib/twice.krm": TWICE }), "моя работа");
  const [rootUri, main, twice] = ["", "main.krm", "lib/twice.krm"].map((it) => pathToFileURL(join(folder, it)).href);
  return { folder, main, twice, ...(await startServer({ rootUri })) };
}

const range = (line, from, to) => ({ start: { line, character: from }, end: { line, character: to } });

describe("diagnostics", () => {
  it("follow unsaved edits across an include, and the disk once the buffer is closed", async () => {
    const { open, edit, messagesOf, client, main, twice } = await startProject();
    await open(main, MAIN);
    await messagesOf(main).toEqual([]);
    await open(twice, TWICE);
    await edit(twice, range(1, 0, 5), "twise");
    await messagesOf(main).toEqual(["there is no label `twice`\nhint: did you mean `twise`?"]);
    await client.sendNotification("textDocument/didClose", { textDocument: { uri: twice } });
    await messagesOf(main).toEqual([]);
  });

  it("treat an included file as part of a program that is not open", async () => {
    const { open, messagesOf, client, folder, main, twice } = await startProject();
    await open(twice, TWICE);
    await messagesOf(twice).toEqual([]);
    const program = await client.sendRequest("orrery/program", { uri: twice });
    expect(program).toEqual({ language: "karma", files: [join(folder, "main.krm")] });
    writeFileSync(join(folder, "main.krm"), MAIN.replaceAll("main", "start"));
    await client.sendNotification("workspace/didChangeWatchedFiles", { changes: [{ uri: main, type: 2 }] });
    await messagesOf(twice).toEqual(["there is no label `main`"]);
  });

  it("pass over a huge neighbour, which would slow every edit", async () => {
    const { open, client, folder, twice } = await startProject();
    writeFileSync(join(folder, "main.krm"), MAIN + "# padding\n".repeat(110_000));
    await open(twice, TWICE);
    const { files } = await client.sendRequest("orrery/program", { uri: twice });
    expect(files).toEqual([join(folder, "lib/twice.krm")]);
  });

  it("work with a drive letter however it is spelled", async () => {
    const { open, ask, messagesOf } = await startServer();
    const [main, twice] = ["file:///c%3A/My%20Work/main.krm", "file:///C:/My%20Work/lib/twice.krm"];
    await open(twice, TWICE);
    await open(main, MAIN);
    await messagesOf(main).toEqual([]);
    expect(await ask("definition", main, 3, 12)).toEqual({ uri: twice, range: range(1, 0, 5) });
  });

  it("take a nameless buffer's language from the editor, and obey the settings", async () => {
    const { open, messagesOf, client } = await startServer({ args: ["--stdio"] });
    await open("untitled:Untitled-1", "main: prc 0\n", "karma");
    await messagesOf("untitled:Untitled-1").toEqual([expect.stringContaining("`end`")]);
    await client.sendNotification("workspace/didChangeConfiguration", { settings: { orrery: { machine: "karma1" } } });
    await messagesOf("untitled:Untitled-1").toContainEqual(expect.stringContaining("prc"));
  });
});

it("answers each kind of question", async () => {
  const { open, ask, capabilities, main, twice } = await startProject();
  await open(main, MAIN);
  expect((await ask("hover", main, 3, 5)).contents.value).toMatch(/calli [\s\S]*opcode/);
  expect((await ask("hover", main, 3, 12)).contents.value).toContain("Doubles !\\[it](x).");
  expect(await ask("completion", main, 3, 12)).toContainEqual(
    expect.objectContaining({ label: "twice", textEdit: { range: range(3, 10, 12), newText: "twice" } }),
  );
  expect(await ask("references", main, 1, 0, { context: { includeDeclaration: false } })).toEqual([
    { uri: twice, range: range(3, 8, 12) },
    { uri: main, range: range(5, 4, 8) },
  ]);
  expect(await ask("documentHighlight", main, 1, 0)).toHaveLength(2);
  expect(await ask("prepareRename", main, 3, 12)).toEqual(range(3, 10, 15));
  expect(await ask("prepareRename", main, 3, 5)).toBeNull();
  expect((await ask("rename", main, 3, 12, { newName: "dub" })).changes).toEqual({
    [main]: [{ range: range(3, 10, 15), newText: "dub" }],
    [twice]: [{ range: range(1, 0, 5), newText: "dub" }],
  });
  await expect(ask("rename", main, 3, 12, { newName: "main" })).rejects.toThrow("is defined twice");
  expect(await ask("documentSymbol", main)).toMatchObject([{ name: "main", selectionRange: range(1, 0, 4) }]);
  const { data } = await ask("semanticTokens/full", main);
  const type = (name) => capabilities.semanticTokensProvider.legend.tokenTypes.indexOf(name);
  expect(data.slice(0, 15)).toEqual([
    0,
    0,
    7,
    type("macro"),
    0,
    0,
    8,
    13,
    type("string"),
    0,
    1,
    0,
    4,
    type("function"),
    1,
  ]);
});

it("outlives malformed messages", async () => {
  const { child, client, open, ask, messagesOf, ended, main } = await startProject();
  const framed = (body) => `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
  const bodies = ["{", "", "null", "[]", '{"method":"$/cancelRequest"}', '{"method":"textDocument/didOpen"}'];
  child.stdin.write(bodies.map(framed).join(""));
  child.stdin.write(`no header\r\n\r\nContent-Length: -5\r\n\r\nContent-Length: x\r\n\r\n${"junk ".repeat(2000)}`);
  await expect(client.sendRequest("textDocument/hover", {})).rejects.toMatchObject({ code: -32602 });
  await expect(client.sendRequest("no/such")).rejects.toMatchObject({ code: -32601 });
  await open(main, 17);
  expect(await ask("hover", "file:///no/such.krm", 0, 0)).toBeNull();
  await open(main, MAIN);
  await messagesOf(main).toEqual([]);
  await client.sendRequest("shutdown");
  await client.sendNotification("exit");
  expect(await ended).toMatchObject({ status: 0, stderr: "" });
});

it("ends when the editor goes away", async () => {
  const { child, ended } = await startServer();
  child.stdin.end();
  expect(await ended).toMatchObject({ status: 1, stderr: "" });
});
