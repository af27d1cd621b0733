import { mkdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { isatty } from "node:tty";
import { UsageError } from "../../load/usage-error";
import { FileError, reasonOf } from "../../node/errors";
import { writeStream } from "../../node/streams";
import { writeFiles } from "../../node/write-files";
import { plural, printable, quote } from "../../source/characters";
import { record } from "../../tools/grade/record";
import { csv, gradescope, json } from "../../tools/grade/reports/data";
import { html } from "../../tools/grade/reports/html";
import { junit } from "../../tools/grade/reports/junit";
import { type TableSettings, table } from "../../tools/grade/reports/table";
import { type JudgedSubmission, type Marks, marksOf } from "../../tools/grade/results";
import { Status } from "../../tools/run/explain";
import { defineCommand } from "../command";
import { Grading } from "../grade/grading";
import { SHARD_OPTION, submissionsIn } from "../grade/shard";
import { choiceOption, countOption, switchOption, textOption } from "../options";
import { checkOutputs } from "../outputs";
import { Workspace } from "../workspace";

const FORMATS = ["table", "json", "csv", "junit", "gradescope", "html"] as const;

const REPORTS: Record<(typeof FORMATS)[number], (marks: Marks, settings: TableSettings) => string> = {
  table,
  json,
  csv,
  junit: (marks) => junit(marks, new Date()),
  gradescope: ({ submissions }) => gradescope(submissions[0]),
  html,
};

/** Each worker has a heap of its own, so a large machine does not get one for every core unasked. */
const MOST_DEFAULT_WORKERS = 8;
const WORKER_SCRIPT = join(__dirname, "..", "workers", "grade.js");

export const main = defineCommand({
  name: "grade",
  usage: "[OPTIONS] ASSIGNMENT.yaml PATH...",
  operands: [2, Infinity],
  details: "Each PATH is one submission, a file or a folder. The exit status is 0 whatever the marks.",
  examples: [
    "sum.yaml submissions/*",
    "sum.yaml --format csv -o marks.csv submissions/*",
    "sum.yaml --record model.krm",
  ],
  options: {
    format: choiceOption(FORMATS, FORMATS.join(", ")),
    output: textOption("OUT", "Write the report there; with --record, the assignment", "o"),
    details: switchOption("Explain every failure in a class's table, as is done for one submission"),
    "show-hidden": switchOption("Show why hidden cases failed"),
    record: switchOption("Fill in the assignment's expected results from PATH, a model solution"),
    shard: SHARD_OPTION,
    jobs: { ...countOption("N", "Use this many worker threads; otherwise one for each core"), short: "j" },
  },

  async action({ options, operands: [path, ...paths] }) {
    const { format = "table", output, jobs = Math.min(availableParallelism(), MOST_DEFAULT_WORKERS) } = options;
    const submissions = submissionsIn(paths, options.shard);
    if (jobs === 0) throw new UsageError("--jobs needs at least 1");
    if (options.record && submissions.length !== 1) throw new UsageError("--record needs one model solution");
    if (options.record && options.format) throw new UsageError("--record writes no report, so it takes no --format");
    if (format === "gradescope" && submissions.length !== 1) {
      throw new UsageError("Gradescope's format holds one submission", "give one PATH, or use --format json or csv");
    }
    const workspace = new Workspace();
    const grading = new Grading(path, workspace, options.record);
    for (const submission of paths) workspace.noteInput(submission);
    checkOutputs(workspace, [output]);
    const judged = await grading.judge(submissions, WORKER_SCRIPT, jobs);
    if (options.record) return recordModel(grading, judged[0], output, workspace);

    const colour = output === undefined && isatty(1) && !process.env.NO_COLOR && process.env.TERM !== "dumb";
    const marks = marksOf(grading.assignment, judged, options["show-hidden"]);
    workspace.write([{ path: output ?? "-", content: REPORTS[format](marks, { colour, details: options.details }) }]);
    return 0;
  },
});

function recordModel(
  { source, assignment }: Grading,
  model: JudgedSubmission,
  output: string | undefined,
  workspace: Workspace,
): number {
  const failed = model.verdicts.findIndex(({ status }) => status !== "passed");
  if (failed >= 0) {
    const { status, message } = model.verdicts[failed];
    const heading = `nothing was recorded: the model solution ends the case ${quote(assignment.cases[failed].name)} as ${status}`;
    writeStream("stderr", printable(`orrery: error: ${heading}\n${message}\n`));
    return status === "rejected" ? Status.Rejected : status === "missing" ? Status.Unreadable : Status.Fault;
  }
  const { text, files, filled, changed } = record(source, assignment, model.verdicts);
  for (const { path } of files) makeFolderFor(path);
  checkOutputs(workspace, [output, ...files.map(({ path }) => path)]);
  // Changing the assignment is what was asked for, though it is an input.
  writeFiles([
    ...files,
    ...(output === undefined && text === source.text ? [] : [{ path: output ?? source.name, content: text }]),
  ]);
  const replaced = changed.length > 0 ? `; replaced what was expected of ${changed.map(quote).join(", ")}` : "";
  writeStream(
    "stderr",
    printable(`filled in ${filled.length} of ${plural(assignment.cases.length, "case")}${replaced}\n`),
  );
  return 0;
}

function makeFolderFor(path: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
  } catch (error) {
    throw new FileError("write", path, reasonOf(error));
  }
}
