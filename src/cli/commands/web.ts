import { readdirSync } from "node:fs";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { UsageError } from "../../load/usage-error";
import { codeOf, reasonOf } from "../../node/errors";
import { readBounded } from "../../node/read-files";
import { writeStream } from "../../node/streams";
import { defineCommand } from "../command";
import { countOption } from "../options";

const HOST = "127.0.0.1";
/** A browser keeps saved work by address, so the default never moves to another port. */
const DEFAULT_PORT = 8239;
const LAST_PORT = 65535;

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
};

interface Asset {
  readonly type: string;
  readonly plain: Uint8Array;
  readonly packed: Uint8Array;
}

/** The whole site is read at the start, so no request ever reaches the disk. */
function readSite(folder: string): Map<string, Asset> {
  return new Map(
    readdirSync(folder).map((name) => {
      const plain = readBounded(join(folder, name));
      return [`/${name}`, { type: TYPES[extname(name)] ?? "application/octet-stream", plain, packed: gzipSync(plain) }];
    }),
  );
}

function answer(site: ReadonlyMap<string, Asset>, request: IncomingMessage, response: ServerResponse): void {
  const [path] = (request.url ?? "").split("?");
  const asset = site.get(path === "/" ? "/index.html" : path);
  if (request.method !== "GET" && request.method !== "HEAD") response.writeHead(405, { allow: "GET, HEAD" }).end();
  else if (!asset) response.writeHead(404, { "content-type": "text/plain" }).end("There is no such page.\n");
  else {
    const packs = /\bgzip\b/.test(String(request.headers["accept-encoding"]));
    response.writeHead(200, {
      "content-type": asset.type,
      "cache-control": "no-cache",
      "x-content-type-options": "nosniff",
      ...(packs && { "content-encoding": "gzip" }),
    });
    response.end(packs ? asset.packed : asset.plain);
  }
}

function listen(server: Server, port: number): Promise<number> {
  return new Promise((resolve, reject) => {
    server.once("error", (error) => {
      const reason = codeOf(error) === "EADDRINUSE" ? "it is in use" : reasonOf(error);
      reject(new UsageError(`cannot listen on port ${port}: ${reason}`, "choose another with --port"));
    });
    server.listen(port, HOST, () => resolve((server.address() as AddressInfo).port));
  });
}

export const main = defineCommand({
  name: "web",
  usage: "[--port N]",
  operands: [0, 0],
  details: `It listens on ${HOST} only. The same files work on any static host.`,
  examples: ["", "--port 8080"],
  options: { port: countOption("N", `The port; ${DEFAULT_PORT} by default, and 0 for any that is free`) },

  async action({ options: { port = DEFAULT_PORT } }) {
    if (port > LAST_PORT) throw new UsageError(`--port needs a number from 0 to ${LAST_PORT}, not ${port}`);
    const folder = join(__dirname, "..", "web");
    const site = readSite(folder);
    const server = createServer((request, response) => answer(site, request, response));
    const stopped = new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
    const address = `http://${HOST}:${await listen(server, port)}/`;
    writeStream("stdout", `The workbench is at ${address}\nIts files are in ${folder}. Ctrl-C stops the server.\n`);
    await stopped;
    return 0;
  },
});
