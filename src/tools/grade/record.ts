import { isAlias, isMap, isScalar, isSeq, Scalar, visit, type YAMLMap } from "yaml";
import { UsageError } from "../../load/usage-error";
import { quote } from "../../source/characters";
import { decodeText } from "../../source/decode";
import { normalisePath, pathBeside } from "../../source/paths";
import type { SourceFile } from "../../source/source-file";
import type { Assignment, Case } from "./assignment";
import { difference } from "./compare";
import type { Verdict } from "./results";
import { parseYaml } from "./yaml";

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
  const { document, targets } = parseYaml(source.text);
  const listed = document.get("cases");
  const list = isAlias(listed) ? targets.get(listed) : listed;
  const recording = { filled: [] as string[], changed: [] as string[] };
  let isEdited = false;
  const set = (node: YAMLMap, key: string, value: Scalar): void => {
    const old = node.get(key, true);
    if (isScalar(old) && old.anchor) {
      visit(document, { Alias: (_, alias) => (targets.get(alias) === old ? new Scalar(old.value) : undefined) });
    }
    node.set(key, value);
    isEdited = true;
  };
  for (const [index, testCase] of assignment.cases.entries()) {
    const { name, stdout: old, stdoutFile, exit: oldExit } = testCase;
    const { stdout = new Uint8Array(), exit = 0 } = verdicts[index];
    const node = isSeq(list) ? list.items[index] : undefined;
    const hasNewOutput = isNewOutput(testCase, stdout);
    const hasNewExit = oldExit !== "any" && exit !== oldExit;
    if (!isMap(node)) continue;
    if (hasNewOutput || hasNewExit)
      (old || (hasNewExit && node.has("exit")) ? recording.changed : recording.filled).push(name);
    // A case that merges another must not inherit what has just been recorded for that one.
    const mayInherit = isEdited && node.items.some(({ key }) => isScalar(key) && key.source === "<<");
    const needs = (key: string, isNew: boolean): boolean => isNew || (mayInherit && !node.has(key));
    if (stdoutFile === undefined && needs("stdout", hasNewOutput))
      set(node, "stdout", scalarOf(decodeText(stdout), node));
    if (needs("exit", hasNewExit)) set(node, "exit", new Scalar(oldExit === "any" ? oldExit : exit));
  }
  const text = isEdited ? document.toString({ lineWidth: 0, doubleQuotedAsJSON: true }) : source.text;
  return { ...recording, text, files: filesToWrite(source, assignment.cases, verdicts) };
}

function isNewOutput(testCase: Case, stdout: Uint8Array): boolean {
  return !testCase.stdout || difference(testCase, stdout) !== undefined;
}

/** Cases may share a `stdout-file` only if the model passes them all with it. */
function filesToWrite(source: SourceFile, cases: readonly Case[], verdicts: readonly Verdict[]): Recording["files"] {
  const kept = cases.flatMap((testCase, index) => {
    const { stdout: content = new Uint8Array() } = verdicts[index];
    const { stdoutFile } = testCase;
    return stdoutFile === undefined
      ? []
      : [{ testCase, content, path: normalisePath(pathBeside(source.name, stdoutFile)) }];
  });
  const writers = new Map(kept.filter((it) => isNewOutput(it.testCase, it.content)).map((it) => [it.path, it]));
  for (const { testCase, content, path } of kept) {
    const writer = writers.get(path);
    if (writer && difference({ stdout: writer.content, compare: testCase.compare }, content) !== undefined) {
      const names = `${quote(testCase.name)} and ${quote(writer.testCase.name)}`;
      throw new UsageError(
        `the cases ${names} share ${path}, but their outputs differ`,
        "give each its own `stdout-file`",
      );
    }
  }
  return Array.from(writers.values(), ({ path, content }) => ({ path, content }));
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
