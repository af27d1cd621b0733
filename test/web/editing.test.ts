import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith, orrery } from "../support/command";
import { fragmentFor, userOf, useWorkbench } from "./support";

const visit = useWorkbench();

const printing = (number) =>
  `main:\n    lc r0 ${number}\n    syscall r0 102\n    lc r0 0\n    syscall r0 0\nend main\n`;

it("marks a mistake as it is typed, explains and completes words, and runs the mended program", async () => {
  const user = await visit();
  const { keyboard } = user.page;
  await user.write(printing(42).replace("lc r0 42", "lcc r0 42"));
  await user.text(".cm-lintRange-error").toBe("lcc");
  await user.press("Run");
  await user.text(".messages").toMatch(/hello.krm:2.*did you mean lc\?/);
  await user.write(printing(42));
  await user.page.locator(".token-instruction", { hasText: "syscall" }).first().hover();
  await user.text(".help").toMatch(/syscall.*opcode/s);
  await keyboard.press("Control+Home");
  await keyboard.press("End");
  await keyboard.type("\nload");
  await user.text(".cm-tooltip-autocomplete").toContain("loadr");
  await keyboard.type(" r0 ma");
  await user.text(".cm-tooltip-autocomplete li").toContain("main");
  await expect.poll(async () => user.page.locator(".cm-tooltip-autocomplete-disabled").count()).toBe(0);
  await keyboard.press("Tab");
  await user.source().toContain("load r0 main");
  await keyboard.press("Control+Enter");
  await user.console().toBe("42");
});

it("keeps a breakpoint on its line while lines are added above it", async () => {
  const user = await visit({ files: { "a.krm": printing(1) } });
  await user.breakAt(3);
  await user.page.locator(".cm-content").press("Control+Home");
  await user.page.keyboard.type("\n\n");
  await user.press("Run");
  await user.status("Breakpoint at a.krm:5");
});

it("keeps several files through a reload, and follows another tab", async () => {
  const user = await visit();
  await user.write("include lib/x.krm\nend main\n");
  await user.press("New file");
  await user.page.getByLabel("Name", { exact: true }).fill("lib/x.krm");
  await user.press("Add");
  await user.source().toBe("");
  await user.write(printing(7).replace("end main", ""));
  await user.page.reload();
  await user.press("Run");
  await user.console().toBe("7");
  const other = userOf(await user.page.context().newPage());
  await other.page.goto(user.page.url());
  await other.write(printing(8));
  await user.source().toContain("lc r0 8");
});

it("shares by a link that never overwrites saved work", async () => {
  const author = await visit();
  await author.write(`# привет\n${printing(1)}`);
  await author.press("Share");
  await expect.poll(() => author.page.getByLabel("Link").inputValue()).toContain("#v1=");
  const link = await author.page.getByLabel("Link").inputValue();

  const reader = await visit();
  await reader.write(printing(2));
  await reader.page.goto(link);
  await reader.source().toContain("привет");
  await reader.write(printing(3));
  await reader.page.reload();
  await reader.source().toContain("lc r0 3");
  await reader.press("Projects");
  await reader.page.locator(".choices li > :first-child").nth(1).click();
  await reader.source().toContain("lc r0 2");
});

it("says what is wrong with a link, and leaves what it cannot read in storage alone", async () => {
  const user = await visit({ fragment: fragmentFor({ "a.krm": printing(1) }).slice(0, -20) });
  await user.text(".notice").toContain("damaged");
  const url = user.page.url();
  for (const [fragment, notice] of [
    ["#v2=abc", "newer version"],
    [fragmentFor({}), "damaged"],
    [fragmentFor({ "a.krm": " ".repeat(9 << 20) }), "limit of 8 MiB"],
  ]) {
    await user.page.goto(url + fragment);
    await user.text(".notice").toContain(notice);
  }
  await user.page.evaluate(() => localStorage.setItem("orrery.project.x", '{"version":2}'));
  await user.write(printing(1));
  await user.press("Projects");
  await user.text(".choices").toContain("from a newer version");
});

it("warns when the browser refuses to save", async () => {
  const user = await visit();
  await user.page.evaluate(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await user.write(printing(1));
  await user.text(".notice").toContain("refuses to save");
  await user.text(".project-state").toContain("not saved");
});

it("downloads the executable that the command line makes, and opens and drops files", async () => {
  const folder = folderWith({ "a.krm": printing(5) });
  orrery(["asm", "a.krm", "-o", "made.a"], { cwd: folder });
  const user = await visit({ files: { "a.krm": printing(5) } });
  await user.press("Download");
  const download = user.page.waitForEvent("download");
  await user.page.getByRole("button", { name: /^Executable/ }).click();
  expect(readFileSync(await (await download).path())).toEqual(readFileSync(join(folder, "made.a")));
  await user.press("Close");

  await user.page.locator("input[type=file]").setInputFiles(join(folder, "made.a"));
  await user.text(".sources").toContain("not text");
  await user.press("Run");
  await user.console().toBe("5");
  await user.page.reload();
  await user.press("Disassemble into a new file");
  await user.source().toContain("lc r0 5");

  const dataTransfer = await user.page.evaluateHandle(
    (text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], "dropped.krm"));
      return transfer;
    },
    printing(6).replaceAll("\n", "\r\n"),
  );
  await user.page.dispatchEvent(".cm-content", "drop", { dataTransfer });
  await user.source().toContain("lc r0 6");
  await user.press("Run");
  await user.console().toBe("6");
});
