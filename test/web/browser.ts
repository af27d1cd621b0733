/** Real Chromium and the real `orrery web`, for the tests and the benchmark. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { type Browser, chromium } from "playwright-core";
import { findBrowser } from "./find-browser.mjs";

/** Without these, Chromium looks for its maker's servers at every start. */
const FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];

export function launchBrowser(): Promise<Browser> {
  const executablePath = findBrowser();
  if (!executablePath) throw new Error("Chromium is not on PATH; install it, or set ORRERY_BROWSER to its executable");
  return chromium.launch({ executablePath, args: [...FLAGS, "--disable-gpu", "--no-first-run"] });
}

export async function serveWorkbench(): Promise<{ readonly url: string; stop(): void }> {
  const server = spawn(process.execPath, ["dist/cli.js", "web", "--port", "0"], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const [said] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
  const url = /http:\S+/.exec(String(said))?.[0];
  if (!url) throw new Error("`orrery web` did not start");
  return { url, stop: () => void server.kill() };
}
