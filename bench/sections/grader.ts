import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Invocation, ORRERY, peakMemory, printTable, race } from "../support/measure";
import type { Section } from "../support/section";

const CLASS_SIZES = [400, 4000];
const CASES = 10;
const STEP_LIMIT = 1_000_000;

/** Prints the sum of 1 to n. Every fourth student forgets to count down, and no two programs are alike. */
function submission(student: number): string {
  return `main:
    lc r5 ${student}
    syscall r1 100
    lc r2 0
next:
    add r2 r1 0
    subi r1 ${student % 4 === 0 ? 0 : 1}
    cmpi r1 0
    jne next
    syscall r2 102
    lc r0 0
    syscall r0 0
end main
`;
}

function assignment(): string {
  const cases = Array.from({ length: CASES }, (_, at) => {
    const n = 100 * (at + 1);
    return `  - { name: n${n}, stdin: "${n}\\n", stdout: "${(n * (n + 1)) / 2}" }\n`;
  });
  return `file: main.krm\nlimits: { steps: ${STEP_LIMIT} }\ncases:\n${cases.join("")}`;
}

function expectMarks(report: string, size: number): void {
  const { submissions } = JSON.parse(readFileSync(report, "utf8")) as {
    submissions: { cases: { status: string }[] }[];
  };
  const isRight = submissions.every(({ cases }, student) =>
    cases.every(({ status }) => status === (student % 4 === 0 ? "limit" : "passed")),
  );
  if (submissions.length !== size || !isRight) throw new Error(`the marks of the class of ${size} are wrong`);
}

export const section: Section = {
  title: `Grading: ${CASES} cases, and a quarter of the submissions loop until ${STEP_LIMIT} steps`,
  run(settings) {
    const { scratch } = settings;
    const yaml = join(scratch, "sum.yaml");
    writeFileSync(yaml, assignment());
    const folders = Array.from({ length: Math.max(...CLASS_SIZES) }, (_, student) => {
      const folder = join(scratch, `s${student}`);
      mkdirSync(folder);
      writeFileSync(join(folder, "main.krm"), submission(student));
      return folder;
    });
    const reportOf = (size: number): string => join(scratch, `marks-${size}.json`);
    const runs = CLASS_SIZES.map(
      (size): Invocation => ({
        command: [...ORRERY, "grade", yaml, "--format", "json", "-o", reportOf(size), ...folders.slice(0, size)],
      }),
    );
    const times = race(runs, settings).map(({ seconds }) => seconds);
    for (const size of CLASS_SIZES) expectMarks(reportOf(size), size);
    printTable(
      ["submissions", "time (s)", "times the first", "peak (MB)"],
      CLASS_SIZES.map((size, at) => [
        String(size),
        times[at].toFixed(2),
        (times[at] / times[0]).toFixed(1),
        peakMemory(runs[at], scratch).toFixed(0),
      ]),
    );
  },
};
