import { assemble, expectEnginesAgree } from "../support/execution";

/** Source in which ` / ` ends a line. */
export function lines(text) {
  return `${text.replaceAll(" / ", "\n")}\n`;
}

export function assembleWg(text, settings = {}) {
  return assemble(lines(text), { name: "test.wg", ...settings });
}

/** A program of this `main`, and whatever else. */
export function withMain(body, rest = "") {
  return `proc main / ${body} / end / ${rest}`;
}

/** Runs `main` on every engine. */
export function run(body, rest = "", choices = {}) {
  const state = expectEnginesAgree(assembleWg(withMain(body, rest)), choices);
  return { ...state, status: state.stop.status };
}

export function printed(body, rest, choices) {
  return run(body, rest, choices).stdout;
}

/** Instructions that print each operand, with spaces between. */
export function show(...operands) {
  return operands.map((operand) => `print ${operand}`).join(" / output ' ' / ");
}
