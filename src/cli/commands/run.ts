import { writeStream } from "../../node/streams";
import { Rejection } from "../../source/diagnostics";
import type { FindingReport } from "../../tools/checks/describe";
import { explainOutcome, Status, statusOf } from "../../tools/run/explain";
import { type RunReport, reportOf } from "../../tools/run/report";
import { defineCommand, reportError } from "../command";
import { OBSERVING_OPTIONS, prepareObservedRun } from "../observing";
import { textOption } from "../options";
import { checkOutputs } from "../outputs";
import { RUN_OPTIONS } from "../running";
import { Workspace } from "../workspace";

const REPORT_VERSION = 1;

type Report =
  | (RunReport & { readonly findings: readonly FindingReport[] | undefined })
  | { readonly outcome: "rejected"; readonly status: number; readonly steps: 0; readonly seconds: 0 };

export const main = defineCommand({
  name: "run",
  usage: "[OPTIONS] FILE... [-- ARGS]",
  operands: [1, Infinity],
  passesArguments: true,
  details: "The exit status is the program's own, or 65 for a rejected file, 70 for a fault and 124 for a limit.",
  examples: ["hello.krm", "--preset strict --max-steps 1000000 factorial.krm < input.txt", "--check --trace hello.krm"],
  options: { ...RUN_OPTIONS, ...OBSERVING_OPTIONS, report: textOption("FILE", "Write how the run ended, as JSON") },

  async action({ options, operands, rest }) {
    const workspace = new Workspace();
    const writeReport = (report: () => Report): void => {
      if (options.report === undefined) return;
      workspace.write([
        { path: options.report, content: `${JSON.stringify({ version: REPORT_VERSION, ...report() }, null, 2)}\n` },
      ]);
    };
    try {
      const { program } = workspace.load(operands, options);
      checkOutputs(workspace, [options.report, options["trace-file"]]);
      const { execution, toEnd, findings } = prepareObservedRun(program, options, rest);
      const start = process.uptime();
      const outcome = await toEnd();
      writeStream("stderr", explainOutcome(execution, outcome));
      writeReport(() => ({ ...reportOf(execution, outcome, Number((process.uptime() - start).toFixed(6))), findings }));
      return statusOf(outcome);
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      reportError(error);
      writeReport(() => ({ outcome: "rejected", status: Status.Rejected, steps: 0, seconds: 0 }));
      return Status.Rejected;
    }
  },
});
