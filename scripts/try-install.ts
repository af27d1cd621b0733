/** Installs the package outside the checkout, from its tarball and from its git URL, and uses every part of it. */

import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const EXAMPLES = "node_modules/orrery/examples";
const framed = (message: object): string =>
  `Content-Length: ${JSON.stringify(message).length}\r\n\r\n${JSON.stringify(message)}`;

/** A shell command, and what its output must match. */
const USES: readonly (readonly [string, RegExp])[] = [
  ...["karma/hello.krm", "kasm/hello.kasm", "k/hello.k", "keiko/hello.k", "wg/hello.wg"].map(
    (file) => [`orrery run ${EXAMPLES}/${file}`, /^Hello/] as const,
  ),
  [
    `orrery asm ${EXAMPLES}/karma/hello.krm -o h.a && orrery dsm h.a -o h.krm && orrery check h.krm && orrery run --engine jit h.krm`,
    /^Hello/,
  ],
  [`orrery cc ${EXAMPLES}/k/hello.k -o h.kasm && kasm asm h.kasm h.kexe && kasm vm h.kexe`, /^Hello/],
  ["echo c | kasm dbg h.kexe", /Hello/],
  [`pplink ${EXAMPLES}/keiko/hello.k -o h.x && ppx h.x`, /^Hello/],
  ["echo continue | orrery debug h.krm", /Hello/],
  ["orrery profile h.krm 2>&1", /main/],
  [`orrery grade ${EXAMPLES}/assignment/factorial.yaml ${EXAMPLES}/assignment/submissions/* --format json`, /"passed"/],
  ["node library.mjs && node library.cjs", /^7\n7\n$/],
];

/** A server's command, what is sent to it, and what it must answer. */
const SERVERS: readonly (readonly [string, string, RegExp])[] = [
  ["lsp", framed({ jsonrpc: "2.0", id: 1, method: "initialize", params: { capabilities: {} } }), /hoverProvider/],
  [
    "dap",
    framed({ seq: 1, type: "request", command: "initialize", arguments: { adapterID: "orrery", pathFormat: "path" } }),
    /supportsStepBack/,
  ],
];

const USE_OF_LIBRARY =
  'new Computer().run(load("main: lc r0 7\\nsyscall r0 0\\nend main")).then((result) => console.log(result.status));';

async function whileServing(
  cwd: string,
  args: string[],
  input: string,
  answer: RegExp,
  then?: (found: string) => Promise<void>,
): Promise<void> {
  const server = spawn(join(cwd, "node_modules/.bin/orrery"), args, { cwd, timeout: 60_000 });
  server.stdin.write(input);
  let seen = "";
  const answered = new Promise<void>((done) => {
    for (const stream of [server.stdout, server.stderr]) {
      stream.on("data", (chunk: Buffer) => {
        seen += chunk;
        if (answer.test(seen)) done();
      });
    }
  });
  try {
    await Promise.race([answered, once(server, "exit")]);
    assert.match(seen, answer);
    await then?.(answer.exec(seen)?.[0] ?? "");
  } finally {
    server.kill();
  }
}

async function tryInstalled(cwd: string, source: string): Promise<void> {
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), "{}");
  execFileSync("npm", ["install", "--no-audit", "--no-fund", source], { cwd, stdio: "inherit" });
  writeFileSync(join(cwd, "library.cjs"), `const { Computer, load } = require("orrery");\n${USE_OF_LIBRARY}`);
  for (const name of ["library.mjs", "library.mts"])
    writeFileSync(join(cwd, name), `import { Computer, load } from "orrery";\n${USE_OF_LIBRARY}`);
  const env = { ...process.env, PATH: `${join(cwd, "node_modules/.bin")}:${process.env.PATH}`, NO_COLOR: "1" };
  for (const [command, expected] of USES) {
    const { stdout, stderr } = spawnSync("sh", ["-c", command], { cwd, env, input: "", encoding: "utf8" });
    assert.match(stdout, expected, `${command}\n${stdout}${stderr}`);
  }
  execFileSync(resolve("node_modules/.bin/tsc"), ["--noEmit", "--strict", "--module", "nodenext", "library.mts"], {
    cwd,
    stdio: "inherit",
  });
  for (const [command, request, answer] of SERVERS) await whileServing(cwd, [command], request, answer);
  await whileServing(cwd, ["web", "--port", "0"], "", /http:\/\/127\.0\.0\.1:\d+\//, async (address) =>
    assert.match(await (await fetch(address)).text(), /<title>/),
  );
  console.log(`every command and the library work when installed from ${source}`);
}

async function main(folder: string): Promise<void> {
  const tarball =
    execFileSync("npm", ["pack", "--silent", "--pack-destination", folder], { encoding: "utf8" })
      .trim()
      .split("\n")
      .at(-1) ?? "";
  await tryInstalled(join(folder, "from-tarball"), join(folder, tarball));
  await tryInstalled(join(folder, "from-git"), `git+${pathToFileURL(".").href}`);
}

const folder = mkdtempSync(join(tmpdir(), "orrery-install-"));
main(folder)
  .catch((error: unknown) => {
    console.error(error instanceof Error ? error.message : error);
    process.exitCode = 1;
  })
  .finally(() => rmSync(folder, { recursive: true }));
