import { diagnose } from "../../src/load/load";
import { lineOf } from "../../src/source/source-file";
import { assemble, expectEnginesAgree } from "../support/execution";

export const HEADER = "MODULE Main 0 0\nIMPORT Lib 0\nENDHDR\n";

/** Prints the top word. */
export const SHOW = "CONST 0 / GLOBAL lib.print / PCALL 1";

/** A module of these items, which are parted by ` / `. The first is on line 4. */
export const moduleOf = (...parts) => `${HEADER}${parts.join(" / ").replaceAll(" / ", "\n")}\n`;

export const mainOf = (body, ...rest) => moduleOf("PROC MAIN 16 0 0", body, "RETURN / END", ...rest);

export const load = (source) => assemble(source, { name: "test.k" });

export const run = (source, choices) => expectEnginesAgree(load(source), choices);

/** Each diagnostic as `LINE: SEVERITY: MESSAGE`. */
export function problemsOf(...sources) {
  const files = sources.map((content, at) => ({ name: `m${at}.k`, content }));
  return diagnose(files, { machine: "keiko" }).map(
    ({ place, severity, message }) => `${typeof place === "string" ? place : lineOf(place)}: ${severity}: ${message}`,
  );
}
