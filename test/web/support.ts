import { deflateSync } from "node:zlib";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchBrowser, serveWorkbench } from "./browser";

const PATIENCE = 60_000;

/** The fragment of a link to these files, made without the page's help. */
export function fragmentFor(files, changes = {}) {
  const project = {
    version: 1,
    name: "shared",
    files: Object.entries(files).map(([name, content]) => ({ name, content, breakpoints: [] })),
    open: Object.keys(files)[0],
    settings: { machine: "", quirks: false, args: "", configuration: {} },
    ...changes,
  };
  return `#v1=${deflateSync(JSON.stringify(project)).toString("base64url")}`;
}

/** What a user does on one page. */
export function userOf(page) {
  const text = (selector) => expect.poll(() => page.locator(selector).first().textContent(), { timeout: PATIENCE });
  const user = {
    page,
    text,
    press: (name) => page.getByRole("button", { name, exact: true }).click(),
    tab: (name) => page.getByRole("tab", { name }).click(),
    choose: (label, option) => page.getByLabel(label, { exact: true }).selectOption(option),
    status: (wanted) => text(".status").toContain(wanted),
    console: () => text(".console"),
    source: () => text(".cm-content"),
    register: (name) => text(`.registers dt:text-is("${name}") + dd`),
    breakAt: (line) => page.locator(`.cm-lineNumbers :text-is("${line}"):visible`).click(),
    async write(source) {
      await page.locator(".cm-content").press("Control+a");
      const paste = (editor, text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", text);
        editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData }));
      };
      await page.locator(".cm-content").evaluate(paste, source);
    },
    async example(machine, name) {
      await user.choose("Machine", machine);
      await user.choose("Example", { label: name });
      await text(".sources [aria-selected=true]").toContain(name);
      await user.status("Ready");
    },
    async answer(line) {
      await user.status("Waiting for input");
      await page.keyboard.type(`${line}\n`);
    },
  };
  return user;
}

/** Starts a browser and a server for a file's tests. Each visit is that of a new user, and must see no script fail. */
export function useWorkbench() {
  let browser: Browser;
  let server: Awaited<ReturnType<typeof serveWorkbench>>;
  beforeAll(async () => {
    [browser, server] = await Promise.all([launchBrowser(), serveWorkbench()]);
  });
  afterAll(async () => {
    server?.stop();
    await browser?.close();
  });
  return async function visit({
    files,
    fragment = files ? fragmentFor(files) : "",
    url = server.url,
    ...options
  } = {}) {
    const context = await browser.newContext({ viewport: { width: 1360, height: 900 }, ...options });
    const errors = [];
    context.setDefaultTimeout(PATIENCE);
    context.on("weberror", (error) => errors.push(error.error().message));
    onTestFinished(async () => {
      await context.close();
      expect(errors).toEqual([]);
    });
    const user = userOf(await context.newPage());
    await user.page.goto(url + fragment);
    await user.text(".status").toMatch(/Ready|errors/);
    return user;
  };
}
