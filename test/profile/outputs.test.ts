import { spawnSync } from "node:child_process";
import { openSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, orrery, ROOT } from "../support/command";

const FILES = { "p.krm": "main: lc r0 0\nsyscall r0 102\nsyscall r0 0\nend main\n", "in.txt": "5\n" };

test.each([
  ["run --report x --trace-file ./x", 64, "./x is named for two outputs"],
  ["profile -o x --speedscope x", 64, "x is named for two outputs"],
  ["run --report none/x", 73, "cannot write none/x: there is no such file or folder"],
  ["profile -o .", 73, "cannot write .: it is a folder"],
])("%s is refused before the program runs", (command, status, message) => {
  const cwd = folderWith(FILES);
  expect(orrery([...command.split(" "), "p.krm"], { cwd })).toEqual({
    status,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
  expect(readdirSync(cwd).sort()).toEqual(["in.txt", "p.krm"]);
});

test.skipIf(process.platform !== "linux")("a file on standard input is not overwritten", () => {
  const cwd = folderWith(FILES);
  const stdio = [openSync(join(cwd, "in.txt"), "r"), "ignore", "ignore"];
  const args = [join(ROOT, "dist/cli.js"), "run", "--report", "in.txt", "p.krm"];
  expect(spawnSync(process.execPath, args, { cwd, stdio }).status).toBe(64);
  expect(readFileSync(join(cwd, "in.txt"), "utf8")).toBe("5\n");
});

test("a trace among the program's output keeps to lines of its own", () => {
  const { stdout } = orrery(["run", "--trace-format", "json", "--trace-file", "-", "p.krm"], {
    cwd: folderWith(FILES),
  });
  const [first, printed, second] = stdout.split("\n");
  expect([JSON.parse(first).step, printed, JSON.parse(second).step]).toEqual([1, "0", 2]);
});
