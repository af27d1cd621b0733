import { isAlias, isMap, isScalar, isSeq, parseDocument, Scalar, visit, type YAMLMap } from "yaml";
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
  const set = (node: YAMLMap, key: string, value: Scalar): void => {
    const old = node.get(key, true);
    if (isScalar(old) && old.anchor) {
      visit(document, { Alias: (_, alias) => (alias.resolve(document) === old ? new Scalar(old.value) : undefined) });
    }
    node.set(key, value);
    isEdited = true;
  };
  for (const [index, { name, stdout: old, stdoutFile, exit: oldExit, compare }] of assignment.cases.entries()) {
    const { stdout = new Uint8Array(), exit = 0 } = verdicts[index];
    const node = isSeq(list) ? list.items[index] : undefined;
    const hasNewOutput = !old || difference(old, stdout, compare) !== undefined;
    const hasNewExit = oldExit !== "any" && exit !== oldExit;
    if (!isMap(node)) continue;
    if (hasNewOutput || hasNewExit)
      (old || (hasNewExit && node.has("exit")) ? recording.changed : recording.filled).push(name);
    if (hasNewOutput && stdoutFile !== undefined)
      recording.files.push({ path: pathBeside(source.name, stdoutFile), content: stdout });
    // A case that merges another must not inherit what has just been recorded for that one.
    const mayInherit = isEdited && node.items.some(({ key }) => isScalar(key) && key.source === "<<");
    const needs = (key: string, isNew: boolean): boolean => isNew || (mayInherit && !node.has(key));
    if (stdoutFile === undefined && needs("stdout", hasNewOutput))
      set(node, "stdout", scalarOf(decodeText(stdout), node));
    if (needs("exit", hasNewExit)) set(node, "exit", new Scalar(oldExit === "any" ? oldExit : exit));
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
