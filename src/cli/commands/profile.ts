import { writeStream } from "../../node/streams";
import type { OutputFile } from "../../node/write-files";
import { formatProfile, PROFILE_FORMATS } from "../../tools/profile/formats";
import { Profiler } from "../../tools/profile/profiler";
import { speedscopeFile } from "../../tools/profile/speedscope";
import { explainOutcome, statusOf } from "../../tools/run/explain";
import { defineCommand } from "../command";
import { Margin } from "../margin";
import { choiceOption, countOption, textOption } from "../options";
import { checkOutputs } from "../outputs";
import { prepareRun, processHost, RUN_OPTIONS } from "../running";
import { Workspace } from "../workspace";

const DEFAULT_ROWS = 15;

export const main = defineCommand({
  name: "profile",
  usage: "[OPTIONS] FILE... [-- ARGS]",
  operands: [1, Infinity],
  passesArguments: true,
  details:
    "The program runs as with `run`, and the profile goes to standard error. A run that faults, meets a limit or is\ninterrupted is profiled as far as it got.",
  examples: ["factorial.krm < input.txt", "--format listing -o counts.txt sort.krm", "--speedscope sort.json sort.krm"],
  options: {
    format: choiceOption(PROFILE_FORMATS, "text; listing, the source with a count beside each line; or json"),
    output: textOption("OUT", "Write the profile there instead, or - for standard output", "o"),
    speedscope: textOption("FILE", "Also write a flame graph's data, for https://www.speedscope.app"),
    top: countOption("N", `Show this many functions and lines as text (${DEFAULT_ROWS})`),
    ...RUN_OPTIONS,
  },

  async action({ options, operands, rest }) {
    const workspace = new Workspace();
    const { program } = workspace.load(operands, options);
    checkOutputs(workspace, [options.output, options.speedscope]);
    const margin = new Margin("stderr");
    const host = processHost(options, {
      write(stream, bytes) {
        margin.hear(stream, bytes);
        writeStream(stream, bytes);
      },
    });
    const { execution, toEnd } = prepareRun(program, options, rest, host);
    const profiler = new Profiler(execution);
    execution.setObserver(profiler);
    const outcome = await toEnd();
    writeStream("stderr", explainOutcome(execution, outcome));

    const profile = profiler.finish();
    const text = formatProfile(profile, options.format ?? "text", options.top ?? DEFAULT_ROWS);
    const files: OutputFile[] = [];
    if (options.output === undefined) writeStream("stderr", margin.onNewLine(text));
    else files.push({ path: options.output, content: text });
    if (options.speedscope !== undefined) files.push({ path: options.speedscope, content: speedscopeFile(profile) });
    workspace.write(files);
    return statusOf(outcome);
  },
});
