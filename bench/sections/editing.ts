import { spawn } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createProtocolConnection, type PublishDiagnosticsParams } from "vscode-languageserver-protocol/node";
import { ORRERY, printTable } from "../support/measure";
import type { Section } from "../support/section";

const LINES = 5000;
const EDITS = 20;

/** A program for each language: its extension, its fixed lines, and a function of which it has many. */
const PROGRAMS: Record<string, { extension: string; head: string; part(n: number): string; tail: string }> = {
  karma: {
    extension: ".krm",
    head: "main:\n  halt r0 0\n",
    part: (n) => `f${n}:\n  loadr r0 r14 3 # the argument\n  cmpi r0 ${n}\n  jeq f${n}\n  ret 0\n`,
    tail: "end main\n",
  },
  kasm: {
    extension: ".kasm",
    head: '.include "std.kasm"\n',
    part: (n) => `f${n}:\n  pushw $s0 # saved\n  li $t0, ${n}\n  beq $t0, $a0, f${n}\n  jr $ra\n`,
    tail: "",
  },
  k: {
    extension: ".k",
    head: '%include "std.k"\nentry() : s32 { return g0(0); }\n',
    part: (n) =>
      `g${n}(a : s32) : s32 {\n  b := a * ${n} + 1;\n  if (b > 9) print_int(b);\n  return g${(n + 1) % 1000}(b);\n}\n`,
    tail: "",
  },
  keiko: {
    extension: ".k",
    head: "MODULE Main 0 0\nIMPORT Lib 0\nENDHDR\n",
    part: (n) => `PROC _f${n} 0 0 0\nLABEL L1\nLDLW 16\nCONST ${n}\nJEQ L1\nRETURN\nEND\n`,
    tail: "",
  },
  wg: {
    extension: ".wg",
    head: "proc main\nend\n",
    part: (n) => `proc f${n}\nagain:\n  cmp [gp0] ${n} # the argument\n  jump.gt $again\nend\n`,
    tail: "",
  },
};

function sourceOf(language: string): string {
  const { head, part, tail } = PROGRAMS[language];
  const parts = Math.ceil(LINES / (part(0).split("\n").length - 1));
  return head + Array.from({ length: parts }, (_, n) => part(n)).join("") + tail;
}

/** The milliseconds from opening the file, and then from each edit, to the diagnostics. Every other edit breaks it. */
async function timeEdits(language: string, scratch: string): Promise<number[]> {
  const server = spawn(ORRERY[0], [...ORRERY.slice(1), "lsp"]);
  const client = createProtocolConnection(server.stdout, server.stdin);
  const uri = pathToFileURL(join(scratch, `large${PROGRAMS[language].extension}`)).href;
  const times: number[] = [];
  const time = async (method: string, params: object, isBroken: boolean): Promise<void> => {
    const published = new Promise<PublishDiagnosticsParams>((resolve) =>
      client.onNotification("textDocument/publishDiagnostics", resolve),
    );
    const start = performance.now();
    await client.sendNotification(method, params);
    const { diagnostics } = await published;
    times.push(performance.now() - start);
    if (diagnostics.some(({ severity }) => severity === 1) !== isBroken)
      throw new Error(`wrong diagnostics for ${language}: ${diagnostics[0]?.message ?? "none"}`);
  };
  try {
    client.listen();
    await client.sendRequest("initialize", { capabilities: {} });
    const text = sourceOf(language);
    await time("textDocument/didOpen", { textDocument: { uri, languageId: language, version: 0, text } }, false);
    for (let version = 1; version <= EDITS; version++) {
      const isBroken = version % 2 === 1;
      const range = {
        start: { line: LINES / 2, character: 0 },
        end: { line: LINES / 2 + Number(!isBroken), character: 0 },
      };
      const contentChanges = [{ range, text: isBroken ? "mistake here\n" : "" }];
      await time("textDocument/didChange", { textDocument: { uri, version }, contentChanges }, isBroken);
    }
    return times;
  } finally {
    server.kill();
  }
}

export const section: Section = {
  title: `From an edit to its diagnostics, in a file of ${LINES} lines, through \`orrery lsp\``,
  async run({ machines, scratch }) {
    const rows: string[][] = [];
    for (const language of Object.keys(PROGRAMS).filter((name) => machines.length === 0 || machines.includes(name))) {
      const [opening, ...edits] = await timeEdits(language, scratch);
      edits.sort((a, b) => a - b);
      rows.push([language, ...[opening, edits[EDITS / 2], edits[EDITS - 1]].map((time) => time.toFixed(0))]);
    }
    printTable(["language", "opening (ms)", "median edit (ms)", "slowest edit (ms)"], rows);
  },
};
