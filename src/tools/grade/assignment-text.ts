import * as v from "valibot";
import { type ErrorCode, isAlias, isMap, isNode, isScalar, isSeq, type Scalar, visit, type YAMLError } from "yaml";
import { explainStrangeCharacter, listOf, quote } from "../../source/characters";
import { type Advice, Diagnostics } from "../../source/diagnostics";
import type { SourceFile, Span } from "../../source/source-file";
import { didYouMean } from "../../source/suggest";
import { ASSIGNMENT_SCHEMA, keysAt, type WrittenAssignment } from "./schema";
import { parseYaml, type Yaml } from "./yaml";

/** Keys and list positions, from the top of the file. */
export type KeyPath = readonly unknown[];

/** In place of those of the library's messages that speak to a programmer. */
const SYNTAX_MESSAGES: Partial<Record<ErrorCode, string>> = {
  DUPLICATE_KEY: "this key has been given already",
  MULTIPLE_DOCS: "an assignment is one YAML document, and a second starts here",
  RESOURCE_EXHAUSTION: "this is nested too deeply",
};

/** What a word processor makes of a quote or a minus, at the start of a word. */
const TYPOGRAPHY = /(?<![^\s[{,:])[\u00ab\u2010-\u2014\u2018\u201c\u201e\u2212\udc84\udc91\udc93\udc96\udc97]/u;

/** An assignment file as YAML, and the mistakes that have been found in it. */
export class AssignmentText {
  readonly diagnostics = new Diagnostics();
  private readonly yaml: Yaml;

  constructor(readonly source: SourceFile) {
    this.yaml = parseYaml(source.text);
  }

  /** Throws a `Rejection` unless the file has the shape of an assignment. */
  parse(): WrittenAssignment {
    const { diagnostics } = this;
    const { document, targets } = this.yaml;
    // After one slip of syntax, the rest are mostly its echoes.
    if (document.errors.length > 0) this.refuseSyntax(document.errors[0]);
    for (const [alias, target] of targets) {
      if (!target) diagnostics.fatal(this.spanOf(alias), `there is no anchor ${quote(alias.source)} before this`);
    }
    visit(document, { Scalar: (_, node) => this.checkUnquoted(node) });
    const result = v.safeParse(ASSIGNMENT_SCHEMA, this.data(), { abortPipeEarly: true });
    for (const issue of result.issues ?? []) this.explain(issue);
    diagnostics.rejectOnErrors();
    return result.output as WrittenAssignment;
  }

  /** Blames the value at a path, or the nearest that exists. */
  error(path: KeyPath, message: string, advice?: Advice): void {
    this.diagnostics.error(this.spanOf(this.nodeAt(path, "value")), message, advice);
  }

  private refuseSyntax({ code, pos, message }: YAMLError): never {
    const { text } = this.source;
    const line = text.slice(text.lastIndexOf("\n", pos[0]) + 1).split("\n", 1)[0];
    const hint = explainStrangeCharacter(TYPOGRAPHY.exec(line)?.[0] ?? "");
    return this.diagnostics.fatal(this.source.span(...pos), SYNTAX_MESSAGES[code] ?? message, { hint });
  }

  /** These are good YAML, but would fail every submission without a word. */
  private checkUnquoted(node: Scalar): void {
    const written = node.type === "PLAIN" ? (node.source ?? "") : "";
    if (TYPOGRAPHY.test(written.slice(0, 1))) {
      this.diagnostics.error(this.spanOf(node), "YAML does not take this for a quote or a minus", {
        hint: explainStrangeCharacter(written),
      });
    } else if (written.endsWith("\\n")) {
      this.diagnostics.error(this.spanOf(node), "`\\n` is a line end only inside double quotes", {
        hint: "put the text in double quotes, or in single ones to keep the backslash",
      });
    }
  }

  private data(): unknown {
    try {
      return this.yaml.document.toJS({ maxAliasCount: 10_000 });
    } catch (error) {
      return this.diagnostics.fatal(this.source.span(0, 0), error instanceof Error ? error.message : String(error));
    }
  }

  private explain({ path: items, type, input, message }: v.BaseIssue<unknown>): void {
    const path = items?.map(({ key }) => key) ?? [];
    const key = String(path.findLast((part) => typeof part === "string"));
    if (type === "never") {
      const known = keysAt(path.slice(0, -1));
      const hint = didYouMean(key, known) ?? `the keys here are ${listOf(known, "and")}`;
      this.diagnostics.error(this.spanOf(this.nodeAt(path, "key")), `unknown key ${quote(key)}`, { hint });
    } else if (input === undefined && path.length > 0) {
      this.error(path, `${quote(key)} is missing`);
    } else {
      const subject =
        path.length === 0
          ? "an assignment"
          : typeof path.at(-1) === "number"
            ? `each item of ${quote(key)}`
            : quote(key);
      const isQuoted = typeof input === "string" && /^(\d+|true|false)$/.test(input);
      this.error(path, `${subject} must be ${message}`, { hint: isQuoted ? "in quotes, it is text" : undefined });
    }
  }

  private nodeAt(path: KeyPath, part: "key" | "value"): unknown {
    let node: unknown = this.yaml.document.contents;
    for (const [depth, step] of path.entries()) {
      if (isAlias(node)) node = this.yaml.targets.get(node);
      const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : undefined;
      const wantsKey = part === "key" && depth === path.length - 1;
      const next = isSeq(node) ? node.items[Number(step)] : wantsKey ? pair?.key : (pair?.value ?? pair?.key);
      if (!next) break;
      node = next;
    }
    return node;
  }

  private spanOf(node: unknown): Span {
    const [start, end] = (isNode(node) && node.range) || [0, 0];
    return this.source.span(start, end);
  }
}
