import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/command";

const FOLDER = join(ROOT, "dist/commands");

test("V8 accepts the bytecode that the build saved", () => {
  const caches = readdirSync(FOLDER).filter((name) => name.endsWith(".cache"));
  const probe = `for (const cache of process.argv.slice(1)) {
    const source = fs.readFileSync(cache.replace(/\\.js.*/, ".js.script"), "latin1");
    console.log(new vm.Script(source, { cachedData: fs.readFileSync(cache) }).cachedDataRejected);
  }`;
  const rejected = execFileSync(process.execPath, ["-e", probe, ...caches], { cwd: FOLDER, encoding: "utf8" });
  expect(caches).toContain("run.js.krm.cache");
  expect(rejected).toBe("false\n".repeat(caches.length));
});
