import type { Stream } from "../model/host";
import type { Observer } from "../model/observer";
import type { Program } from "../model/program";
import { StreamedFile } from "../node/streamed-file";
import { writeStream } from "../node/streams";
import { Checker } from "../tools/checks/checker";
import { describeFailure, type FindingReport, reportOfFailure } from "../tools/checks/describe";
import type { Outcome } from "../tools/run/driver";
import { TRACE_FORMATS, traceFormatter } from "../tools/trace/formats";
import { flushOutput, Tracer } from "../tools/trace/tracer";
import { Margin } from "./margin";
import { choiceOption, switchOption, textOption, type ValuesOf } from "./options";
import { type ProcessRun, prepareRun, processHost, type RunValues } from "./running";

export const OBSERVING_OPTIONS = {
  check: switchOption("Report never-written values, misuse of the heap and broken calling conventions"),
  trace: switchOption("Show every step and what it changed, on standard error"),
  "trace-format": choiceOption(TRACE_FORMATS, "text, or json for JSON Lines; implies --trace"),
  "trace-file": textOption("FILE", "Write the trace there instead; implies --trace"),
};

export interface ObservedRun extends ProcessRun {
  /** What the checks have found, if they were asked for. */
  readonly findings?: readonly FindingReport[] | undefined;
}

/** As `prepareRun`, with the checks and the trace that the options ask for. */
export function prepareObservedRun(
  program: Program,
  options: RunValues & ValuesOf<typeof OBSERVING_OPTIONS>,
  args: readonly string[],
): ObservedRun {
  const { check, "trace-format": format, "trace-file": path } = options;
  const traces = options.trace || format !== undefined || path !== undefined;
  if (!check && !traces) return prepareRun(program, options, args);

  const margin = new Margin("stderr");
  const traceMargin = path === undefined ? margin : new Margin(path === "-" ? "stdout" : undefined);
  const write = (stream: Stream, bytes: Uint8Array): void => {
    tracer?.hear(stream, bytes);
    showTrace();
    writeStream(stream, bytes);
    margin.hear(stream, bytes);
    traceMargin.hear(stream, bytes);
  };
  const { execution, toEnd } = prepareRun(program, options, args, processHost(options, { write }));
  const findings: FindingReport[] = [];
  const checker = check
    ? new Checker(execution, (failure) => {
        findings.push(reportOfFailure(program, failure));
        flushOutput(execution);
        showTrace();
        writeStream("stderr", margin.onNewLine(describeFailure(program, failure)));
      })
    : undefined;
  const trace = traces ? new StreamedFile(path) : undefined;
  const lineOf = traceFormatter(format ?? "text");
  const tracer = trace && new Tracer(execution, (step) => trace.write(traceMargin.onNewLine(lineOf(step))));
  const showTrace = (): void => {
    if (trace?.isShared) trace.flush();
  };
  execution.setObserver(tracer ? traceWith(tracer, checker, showTrace) : checker);

  const observeToEnd = async (): Promise<Outcome> => {
    try {
      const outcome = await toEnd();
      trace?.close();
      checker?.finish(outcome);
      return outcome;
    } finally {
      trace?.discard();
    }
  };
  return { execution, toEnd: observeToEnd, findings: checker && findings };
}

/** A service may wait for input, and whoever is to type it must first see the trace so far. */
function traceWith(tracer: Tracer, checker: Checker | undefined, beforeService: () => void): Observer {
  return {
    beforeChanges(step) {
      if (step.ending.kind === "service") beforeService();
      checker?.beforeChanges(step);
      tracer.beforeChanges(step);
    },
    effect(effect) {
      checker?.effect(effect);
      tracer.effect(effect);
    },
    afterStep(address) {
      checker?.afterStep(address);
      tracer.afterStep(address);
    },
  };
}
