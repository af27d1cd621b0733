import * as v from "valibot";
import { type Document, isAlias, isMap, isNode, isPair, isScalar, isSeq, parseDocument, visit } from "yaml";
import { explainStrangeCharacter, listOf, quote } from "../../source/characters";
import { type Advice, Diagnostics } from "../../source/diagnostics";
import type { SourceFile, Span } from "../../source/source-file";
import { didYouMean } from "../../source/suggest";
import { ASSIGNMENT_SCHEMA, keysAt, TEXT_KEYS, type WrittenAssignment } from "./schema";

/** Keys and list positions, from the top of the file. */
export type KeyPath = readonly unknown[];

/** An assignment file as YAML, and the mistakes that have been found in it. */
export class AssignmentText {
  readonly diagnostics = new Diagnostics();
  private readonly document: Document;

  constructor(readonly source: SourceFile) {
    this.document = parseDocument(source.text, { prettyErrors: false, merge: true, logLevel: "error" });
  }

  /** Throws a `Rejection` unless the file has the shape of an assignment. */
  parse(): WrittenAssignment {
    const { diagnostics, document } = this;
    // After one slip of syntax, the rest are mostly its echoes.
    for (const { pos, message } of document.errors.slice(0, 1)) diagnostics.fatal(this.source.span(...pos), message);
    visit(document, {
      Scalar: (key, node, ancestors) => {
        const isText =
          key !== "key" && ancestors.some((it) => isPair(it) && isScalar(it.key) && TEXT_KEYS.has(it.key.value));
        if (isText && (typeof node.value === "number" || typeof node.value === "boolean")) node.value = node.source;
        else if (node.type === "PLAIN" && /^[\u2018\u201c\u201e]/.test(node.source ?? "") && isText) {
          diagnostics.error(this.spanOf(node), "YAML does not take these for quotes", {
            hint: explainStrangeCharacter(node.source ?? ""),
          });
        }
      },
      Alias: (_, node) => {
        if (!node.resolve(document))
          diagnostics.fatal(this.spanOf(node), `there is no anchor ${quote(node.source)} before this`);
      },
    });
    const result = v.safeParse(ASSIGNMENT_SCHEMA, this.data(), { abortPipeEarly: true });
    for (const issue of result.issues ?? []) this.explain(issue);
    diagnostics.rejectOnErrors();
    return result.output as WrittenAssignment;
  }

  /** Blames the value at a path, or the nearest that exists. */
  error(path: KeyPath, message: string, advice?: Advice): void {
    this.diagnostics.error(this.spanOf(this.nodeAt(path, "value")), message, advice);
  }

  private data(): unknown {
    try {
      return this.document.toJS({ maxAliasCount: 10_000 });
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
      this.error(path, `${subject} must be ${message}`);
    }
  }

  private nodeAt(path: KeyPath, part: "key" | "value"): unknown {
    let node: unknown = this.document.contents;
    for (const [depth, step] of path.entries()) {
      if (isAlias(node)) node = node.resolve(this.document);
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
