import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FolderFiles } from "../../src/node/folder-files";
import { MemoryFiles } from "../../src/tools/run/memory-files";
import { folderWith } from "../support/command";

test("no name and no link leads out of the folder", () => {
  const top = folderWith({ "secret.txt": "s", "box/sub/a.txt": "a", "box2/b.txt": "b" });
  symlinkSync(join(top, "secret.txt"), join(top, "box/link"));
  symlinkSync(top, join(top, "box/up"));
  symlinkSync(join(top, "new.txt"), join(top, "box/dangling"));
  const files = new FolderFiles(join(top, "box"), true);
  for (const name of [
    "../secret.txt",
    join(top, "secret.txt"),
    "link",
    "up/secret.txt",
    "up/new.txt",
    "dangling",
    "../box2/b.txt",
  ]) {
    for (const mode of ["read", "write", "update"])
      expect(files.open(name, mode), name).toMatchObject({ refused: true });
  }
  expect(existsSync(join(top, "new.txt"))).toBe(false);
  expect(readFileSync(join(top, "secret.txt"), "utf8")).toBe("s");
  expect(files.open("sub/../sub/a.txt", "read")).toHaveProperty("handle");
  expect(files.open("missing.txt", "read")).toMatchObject({ refused: false });
});

test("a folder that is not writable refuses writing", () => {
  expect(new FolderFiles(folderWith({ a: "" }), false).open("a", "update")).toMatchObject({ refused: true });
});

test.each([
  ["a folder", () => new FolderFiles(folderWith(), true)],
  ["memory", () => new MemoryFiles(new Map())],
])("files in %s are written and read by position", (_, make) => {
  const files = make();
  const { handle } = files.open("a", "write");
  expect(files.write(handle, 2, Uint8Array.of(7, 8))).toBe(2);
  files.close(handle);
  const again = files.open("./a", "update").handle;
  files.write(again, 0, Uint8Array.of(5));
  expect([files.size(again), ...files.read(again, 0, 99)]).toEqual([4, 5, 0, 7, 8]);
});
