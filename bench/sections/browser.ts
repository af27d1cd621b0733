import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import type { Page } from "playwright-core";
import { launchBrowser, serveWorkbench } from "../../test/web/browser";
import { measure, printTable } from "../support/measure";
import type { BenchSettings, Section } from "../support/section";
import { chosenWorkloads, orreryRun, sizeFor } from "../support/workloads";

const SITE = "dist/web";
const ENDLESS = "main: addi r0 1\n  syscall r0 102\n  jmp main\nend main\n";
const STOPS = 10;

async function open(page: Page, name: string, text: string): Promise<void> {
  await page.locator("input[type=file]").setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
  await page.getByRole("tab", { name, selected: true }).waitFor();
  await page.locator(".status", { hasText: "Ready" }).waitFor();
}

/** The milliseconds from pressing a button until the status line says something. It is timed inside the page. */
function timePress(page: Page, button: string, awaited: string): Promise<number> {
  return page.evaluate(
    ([label, text]) =>
      new Promise<number>((resolve) => {
        const status = document.querySelector(".status") as HTMLElement;
        const start = performance.now();
        const observer = new MutationObserver(
          () => status.textContent?.includes(text) && resolve(performance.now() - start),
        );
        observer.observe(status, { subtree: true, childList: true, characterData: true });
        document.querySelector<HTMLElement>(`[aria-label="${label}"]`)?.click();
      }),
    [button, awaited],
  );
}

async function timeFib(page: Page, file: string, { seconds, scratch, repeats }: BenchSettings): Promise<string[]> {
  const size = sizeFor("fib", seconds, scratch);
  const best = { node: Infinity, page: Infinity };
  for (let round = 0; round < repeats; round++) {
    best.node = Math.min(best.node, measure(orreryRun(file, size), scratch).seconds);
    await open(page, basename(file), readFileSync(file, "utf8"));
    await page.getByLabel("Input for the program").fill(String(size));
    await page.getByRole("button", { name: "Send" }).click();
    await page.locator(".console .input").waitFor();
    best.page = Math.min(best.page, (await timePress(page, "Run", "Exited")) / 1000);
    const printed = (await page.locator(".console .stdout").allTextContents()).join("");
    if (printed !== readFileSync(join(scratch, "output"), "utf8"))
      throw new Error(`the page printed ${printed} for ${file}`);
    // This ends the run-time checks, which would compete with the next round.
    await page.getByRole("button", { name: "Restart" }).click();
  }
  return [String(size), ...[best.node, best.page, best.page / best.node].map((figure) => figure.toFixed(2))];
}

async function timeStops(page: Page): Promise<number[]> {
  await open(page, "endless.krm", ENDLESS);
  const times: number[] = [];
  while (times.length < STOPS) {
    await timePress(page, "Run", "Running");
    await page.waitForTimeout(500);
    times.push(await timePress(page, "Stop", "Stopped"));
  }
  return times.sort((a, b) => a - b);
}

export const section: Section = {
  title: "The workbench, in Chromium",
  async run(settings) {
    const [browser, server] = await Promise.all([launchBrowser(), serveWorkbench()]);
    try {
      const page = await browser.newPage();
      await page.goto(server.url);
      const rows: string[][] = [];
      for (const { machine, file } of chosenWorkloads({ ...settings, workloads: ["fib"] })) {
        rows.push([machine, ...(await timeFib(page, file, settings))]);
      }
      printTable(["fib", "size", "orrery run (s)", "Run to exit in the page (s)", "page / Node"], rows);
      const stops = await timeStops(page);
      const bytes = readdirSync(SITE).reduce((sum, name) => sum + gzipSync(readFileSync(join(SITE, name))).length, 0);
      printTable(
        ["whole site, compressed (kB)", "median Stop of a printing loop (ms)", "slowest Stop (ms)"],
        [[bytes / 1000, stops[STOPS / 2], stops[STOPS - 1]].map((figure) => figure.toFixed(0))],
      );
    } finally {
      server.stop();
      await browser.close();
    }
  },
};
