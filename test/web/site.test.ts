import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";
import axe from "axe-core";
import { expect, it, onTestFinished } from "vitest";
import { orrery, ROOT, startOrrery } from "../support/command";
import { useWorkbench } from "./support";

const SITE = join(ROOT, "dist", "web");
const visit = useWorkbench();

it("is under 400 kB when compressed", () => {
  const sizes = readdirSync(SITE).map((name) => gzipSync(readFileSync(join(SITE, name))).length);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(400_000);
});

it("is served on this computer only, and nothing else is", async () => {
  const { printed, seen, child, ended } = startOrrery(["web", "--port", "0"]);
  await printed("Ctrl-C");
  const [url, port] = /http:\/\/127\.0\.0\.1:(\d+)\//.exec(seen.stdout);
  expect(await (await fetch(url)).text()).toContain("<title>Orrery");
  expect((await fetch(`${url}..%2fcli.js`)).status).toBe(404);
  expect((await fetch(url, { method: "POST" })).status).toBe(405);
  expect(orrery(["web", "--port", port])).toMatchObject({ status: 64, stderr: expect.stringContaining("in use") });
  expect(orrery(["web", "--port", "70000"]).status).toBe(64);
  child.kill("SIGINT");
  expect((await ended).status).toBe(0);
});

it("works under any path of a plain host, and then without the host", async () => {
  const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
  const host = createServer(({ url }, response) => {
    const name = url.replace("/my%20course/tools/", "") || "index.html";
    if (!readdirSync(SITE).includes(name)) response.writeHead(404).end();
    else response.writeHead(200, { "content-type": types[extname(name)] }).end(readFileSync(join(SITE, name)));
  });
  onTestFinished(() => void host.close());
  await once(host.listen(0, "127.0.0.1"), "listening");
  const user = await visit({ url: `http://127.0.0.1:${host.address().port}/my course/tools/` });
  await expect
    .poll(() => user.page.evaluate(() => !!navigator.serviceWorker.controller), { timeout: 60_000 })
    .toBe(true);
  host.close();
  host.closeAllConnections();
  await user.page.reload();
  await user.example("kasm", "hello");
  await user.press("Run");
  await user.console().toContain("Hello");
});

it.each([
  ["light", 1360],
  ["dark", 400],
])("has no serious finding of axe-core, and fits, in %s at %i pixels", async (colorScheme, width) => {
  const user = await visit({ colorScheme, viewport: { width, height: 900 } });
  const { page } = user;
  const audit = async (selector) => {
    const { violations } = await page.evaluate(
      (within) => window.axe.run(within, { resultTypes: ["violations"] }),
      selector,
    );
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    expect(
      serious.flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id} ${html} ${failureSummary}`)),
    ).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  };
  await page.evaluate(axe.source);
  await user.example("karma", "factorial");
  await user.breakAt(11);
  await user.press("Run");
  await user.answer("3");
  await user.status("Breakpoint");
  await audit("html");
  for (const [view, content] of [
    ["Stack", ".frames tr"],
    ["Memory", ".cell"],
    ["Bitmap", "canvas"],
    ["Profile", ".share"],
    ["Checks", ".views .footer"],
    ["Settings", ".blocks"],
  ]) {
    await user.tab(view);
    await page.locator(content).first().waitFor();
    await audit(".views");
  }
  for (const dialog of ["Projects", "Download", "Share", "Keys and help", "New file"]) {
    await user.press(dialog);
    await audit("dialog");
    await page.keyboard.press("Escape");
  }
});

it("lets the keyboard go through the whole page", async () => {
  const { page, status } = await visit();
  const stops = [];
  while (stops.length < 50 && !stops.includes("Listing")) {
    await page.keyboard.press("Tab");
    stops.push(await page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent));
    if (!stops.at(-1).includes("press Escape")) continue;
    for (const key of ["F9", "F8", "Escape"]) await page.keyboard.press(key);
  }
  expect(stops).toEqual(expect.arrayContaining(["Share", "Run", "Step back", "Input for the program", "Listing"]));
  await status("Breakpoint");
});
