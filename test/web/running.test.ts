import { expect, it } from "vitest";
import { useWorkbench } from "./support";

const visit = useWorkbench();

const COUNT = `total: uint32 7
main:
    lc r1 0
again:
    addi r1 1
    store r1 total
    syscall r1 102
    cmpi r1 3
    jl again
    lc r0 0
    syscall r0 0
end main
`;

it("runs Karma, KASM and wg, with typed input", async () => {
  const user = await visit();
  for (const language of ["karma", "kasm", "wg"]) {
    await user.example(language, "factorial");
    await user.press("Run");
    await user.answer("5");
    await user.status("Exited with status 0");
    await user.press("End input");
    await user.console().toContain("5\n120");
  }
});

it("runs Keiko, and shows K's variables and its KASM", async () => {
  const user = await visit();
  await user.example("keiko", "hello");
  await user.press("Run");
  await user.console().toContain("Hello");
  await user.example("k", "hello");
  await user.write('%include "std.k"\nentry() : s32 {\n  n := read_int() * 7;\n  print_int(n);\n  return 3;\n}\n');
  await user.breakAt(4);
  await user.press("Run");
  await user.answer("6");
  await user.status("Breakpoint at hello.k:4");
  await user.text(".listing tbody:has(.next)").toContain("print_int(n);");
  await user.tab("Variables");
  await user.text(".data tbody tr").toMatch(/^n42.*s32/);
  await user.press("Run");
  await user.status("Exited with status 3");
});

it("stops at a breakpoint, and goes back by buttons, keys and the timeline", async () => {
  const user = await visit({ files: { "count.krm": COUNT } });
  const { keyboard } = user.page;
  await user.breakAt(8);
  await user.press("Run");
  await user.status("Breakpoint at count.krm:8");
  await keyboard.press("F8");
  await user.console().toBe("12");
  await user.press("Step back");
  await user.status("Paused at count.krm:7");
  await user.console().toBe("1");
  await keyboard.press("Control+F11");
  await keyboard.press("Control+F11");
  await user.register("r1").toBe("1 (changed)");
  await keyboard.press("Control+F8");
  await user.status("Breakpoint at count.krm:8");
  await user.page.getByLabel("Timeline").fill("9");
  await user.console().toBe("12");
  await user.choose("Show values as", "hex");
  await user.register("r1").toContain("0x00000002");
  await user.text(".current-line").toContain("cmpi r1 3");
});

it("steps into an included file, over a call and out of one, both ways, and draws the frames", async () => {
  const user = await visit();
  await user.example("karma", "factorial");
  await user.tab("Stack");
  for (const [button, place] of [
    ["Step", "factorial.krm:23"],
    ["Step", "factorial.krm:24"],
    ["Step", "factorial.krm:25"],
    ["Step over", "factorial.krm:26"],
    ["Step back over", "factorial.krm:25"],
    ["Step", "lib/print.krm:4"],
    ["Step back out", "factorial.krm:25"],
    ["Step", "lib/print.krm:4"],
  ]) {
    await user.press(button);
    await user.status(place);
  }
  await user.text(".current-line").toContain("loadr r0 r14 3");
  await user.text(".frames").toMatch(/print_string.*return address.*argument 1.*main/);
  await user.press("Step out");
  await user.status("factorial.krm:26");
});

it("shows an instruction's fields, who wrote a word, a bitmap and the profile", async () => {
  const user = await visit({ files: { "count.krm": COUNT } });
  await user.text(".bit-fields").toMatch(/opcode\d{8}lc.*0001r1/);
  await user.press("Run");
  await user.status("Exited");
  await user.tab("Memory");
  await user.press("Who wrote this?");
  await user.text(".views .footer").toContain("was 2 until count.krm:6 wrote it");
  await user.press("Go to step 12");
  await user.status("Paused at count.krm:6");
  await user.tab("Bitmap");
  await user.choose("Pixels", "colours");
  const pixel = () =>
    user.page.locator("canvas").evaluate((it) => [...it.getContext("2d").getImageData(0, 0, 1, 1).data]);
  await expect.poll(pixel, { timeout: 30_000 }).toEqual([0, 0, 2, 255]);
  await user.tab("Profile");
  await user.text(".profile tbody").toBe("main100.0%18181");
  await expect.poll(() => user.page.locator(".heat").allTextContents()).toEqual([..."13333311"]);
});

it("explains a fault, checks the run, and obeys the configuration", async () => {
  const user = await visit({
    files: { "a.krm": "main:\n  lc r0 5\n  lc r1 0\n  mov r13 r14 0\n  div r0 r7 0\nend main\n" },
  });
  await user.press("Run");
  await user.status("Fault");
  await user.console().toContain("a.krm:5:3: error");
  await user.text(".fault-line").toContain("div r0");
  await user.tab("Checks");
  await user.text(".views .messages").toContain("r7, which was never written");
  await user.tab("Settings");
  await user.choose("Preset", "strict");
  await user.press("Run");
  await user.console().toMatch(/a.krm:4:3: error.*r13/);
});

it("offers a machine's examples as soon as it is chosen, though the analysis has not answered", async () => {
  const user = await visit();
  await user.page.evaluate(() => {
    Worker.prototype.postMessage = () => {};
  });
  await user.choose("Machine", "wg");
  await user.text(".pickers").toContain("two-tasks");
});

it("shows a machine's own tables", async () => {
  const user = await visit();
  await user.example("wg", "hello");
  await user.tab("Pages");
  await user.text(".data").toContain("call stack");
  await user.tab("Traps");
  await user.text(".data tbody").not.toBe("");
});

it("keeps the console bounded while an endless loop prints, and stops it", async () => {
  const user = await visit({ files: { "a.krm": "main: addi r0 1\n syscall r0 102\n jmp main\nend main\n" } });
  await user.press("Run");
  await user.console().toMatch(/^[\d,]{10,} earlier bytes are not shown/);
  await user.press("Stop");
  await user.status("Stopped");
  expect((await user.page.locator(".console").textContent()).length).toBeLessThan(35_000);
  await user.page.getByLabel("Timeline").fill("0");
  await user.console().toBe("");
});

it("shows markup in a program's name, text and output as text", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  const source = `.include "std.kasm"\n# ${markup}\nmain: PRINT_STRING("${markup}")\n`;
  const user = await visit({ files: { [`${markup}.kasm`]: source } });
  await user.press("Run");
  await user.console().toBe(markup);
  expect(await user.page.locator("main img[src]").count()).toBe(0);
});
