// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
// It is plain JavaScript because it runs before anything has been installed.

import { execSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

const SOURCES = ["src", "scripts", "examples", "web", "package.json"];

function changedAt(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.mtimeMs ?? 0;
  return Math.max(stats.mtimeMs, ...readdirSync(path).map((name) => changedAt(join(path, name))));
}

// What npm prints goes to standard error, which leaves standard output to the command that follows.
const run = (command) => execSync(command, { stdio: ["ignore", 2, 2] });

try {
  if (changedAt("node_modules/.package-lock.json") === 0)
    run("npm ci --include=dev --ignore-scripts --no-audit --no-fund");
  if (changedAt("dist/.built") < Math.max(...SOURCES.map(changedAt))) run("npm run --silent build");
} catch {
  process.exit(1);
}
