import { isAlias, isMap, isSeq, parseDocument, Scalar, type YAMLMap } from "yaml";
import { decodeText } from "../../source/decode";
import { pathBeside } from "../../source/paths";
import type { SourceFile } from "../../source/source-file";
import type { Assignment } from "./assignment";
import { difference } from "./compare";
import type { Verdict } from "./results";

export interface Recording {
  /** The assignment file, with its comments kept. */
  readonly text: string;
  /** The `stdout-file`s that are new or have changed. */
  readonly files: readonly { readonly path: string; readonly content: Uint8Array }[];
  /** The names of the cases that had no expected output, and of those whose expectations were replaced. */
  readonly filled: readonly string[];
  readonly changed: readonly string[];
}

/** Makes each case expect what the model solution did. One that the model passes as it stands is left alone. */
export function record(source: SourceFile, assignment: Assignment, verdicts: readonly Verdict[]): Recording {
  const document = parseDocument(source.text, { merge: true });
  const listed = document.get("cases");
  const list = isAlias(listed) ? listed.resolve(document) : listed;
  const recording = {
    files: [] as { path: string; content: Uint8Array }[],
    filled: [] as string[],
    changed: [] as string[],
  };
  let isEdited = false;
  for (const [index, { name, stdout: old, stdoutFile, exit: oldExit, compare }] of assignment.cases.entries()) {
    const { stdout = new Uint8Array(), exit = 0 } = verdicts[index];
    const node = isSeq(list) ? list.items[index] : undefined;
    const hasNewOutput = !old || difference(old, stdout, compare) !== undefined;
    const hasNewExit = oldExit !== "any" && exit !== oldExit;
    if (!isMap(node) || !(hasNewOutput || hasNewExit)) continue;
    (old || (hasNewExit && node.has("exit")) ? recording.changed : recording.filled).push(name);
    if (hasNewOutput && stdoutFile !== undefined)
      recording.files.push({ path: pathBeside(source.name, stdoutFile), content: stdout });
    else if (hasNewOutput) node.set("stdout", scalarOf(decodeText(stdout), node));
    if (hasNewExit) node.set("exit", exit);
    isEdited ||= hasNewExit || stdoutFile === undefined;
  }
  return { ...recording, text: isEdited ? document.toString({ lineWidth: 0, doubleQuotedAsJSON: true }) : source.text };
}

/** Several plain lines read best as a block. Anything else is quoted, where nothing is left to the eye. */
function scalarOf(text: string, parent: YAMLMap): Scalar {
  const scalar = new Scalar(text);
  const lines = text.split("\n");
  const isPlain =
    lines.length > 2 && lines.pop() === "" && lines.every((line) => /^\S(.*\S)?$/.test(line) && !/\p{C}/u.test(line));
  scalar.type = isPlain && !parent.flow ? Scalar.BLOCK_LITERAL : Scalar.QUOTE_DOUBLE;
  return scalar;
}
