import { expect } from "vitest";
import { orrery } from "../support/command";

/** Karma commands parted by semicolons, then an ordinary exit. */
export const karma = (commands) => `main:\n${commands.split("; ").join("\n")}\nlc r0 0\nsyscall r0 0\nend main\n`;

export const DOUBLE = karma("syscall r1 100; add r1 r1 0; syscall r1 102");
export const ENDLESS = "main: jmp main\nend main\n";
export const DOUBLING = `file: main.krm
limits: { steps: 100000 }
cases:
  - { name: five, stdin: "5\\n", stdout: "10", points: 2 }
  - { name: zero, stdin: "0\\n", stdout: "0" }
`;

/** Grades against a.yaml, and gives the submissions by name. */
export function grade(cwd, ...args) {
  const { status, stdout, stderr } = orrery(["grade", "a.yaml", "--format", "json", ...args], { cwd });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return Object.fromEntries(JSON.parse(stdout).submissions.map((submission) => [submission.name, submission]));
}

export function statuses(submissions) {
  return Object.fromEntries(
    Object.values(submissions).map(({ name, cases }) => [name, cases.map(({ status }) => status).join(" ")]),
  );
}
