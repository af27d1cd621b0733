import { lineOf } from "../../src/source/source-file";
import { Checker } from "../../src/tools/checks/checker";
import { describeFailure } from "../../src/tools/checks/describe";
import { assemble, start } from "../support/execution";

/** Runs a source under the checks. `found` has each finding as `CODE@LINE`. */
export function check(source, { name = "test.krm", machine, readFile, maxSteps = 1e6, ...choices } = {}) {
  const program = assemble(source, { name, machine, readFile });
  const { execution, written } = start(program, choices);
  const failures = [];
  const checker = new Checker(execution, (failure) => failures.push(failure));
  execution.setObserver(checker);
  const stop = execution.run(maxSteps);
  checker.finish(stop);
  return {
    stop: stop.kind,
    stdout: written.stdout,
    found: failures.map(({ code, address }) => `${code}@${lineOf(program.sourceMap.spanAt(address))}`),
    text: failures.map((failure) => describeFailure(program, failure)).join(""),
  };
}
