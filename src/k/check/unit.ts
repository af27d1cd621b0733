import { quote } from "../../source/characters";
import type { Span } from "../../source/source-file";
import { didYouMean } from "../../source/suggest";
import { isBuiltInFile, STANDARD_FUNCTIONS } from "../library";
import { K_LIMITS } from "../limits";
import type { Evaluator } from "../passes/evaluate";
import type { Reporter } from "../reporter";
import type { Declaration, EnumDeclaration, FunctionDeclaration, Name, RecordDeclaration } from "../syntax/tree";
import type { TagWord } from "../syntax/words";
import { checkEnum, checkSignature, layOut } from "./declarations";
import { type Meaning, reportDuplicate, Scope } from "./scope";
import { checkBody } from "./statements";
import type { FunctionSymbol, Signature, Variable } from "./tree";
import { type RecordType, type Type, UNKNOWN } from "./types";
import { checkVariable } from "./variables";

/** A name of the file. `check` fills in what it stands for. */
interface Entry<Value> {
  readonly name: Name;
  readonly position: number;
  readonly check: () => unknown;
  value?: Value;
}

interface Tag extends Entry<Type> {
  readonly word: TagWord;
}

const FOREIGN_NAMES = new Map([
  ["NULL", "K calls it `nullptr`"],
  ["malloc", "std.k has `alloc`"],
  ["printf", "std.k has `print_string`, `print_int` and the like"],
]);

/** The levels of nesting that it counts to check one declaration in the middle of another. */
const DEMAND_LEVELS = 8;

/**
 * The declarations of a file and its includes. Each is checked when it is first needed, because `comptime` can call a
 * function that stands further down.
 */
export class Unit {
  readonly functions = new Map<string, FunctionSymbol>();
  readonly globals: Variable[] = [];
  /** How deeply the checker is nested. */
  depth = 0;
  /** Goes up at each sign of an error, reported or held back, so that broken code is never run. */
  flaws = 0;
  private checks: readonly (() => unknown)[] = [];
  private readonly names = new Map<string, Entry<Meaning>>();
  private readonly tags = new Map<string, Tag>();
  private readonly layouts = new Map<Type, () => boolean | undefined>();

  constructor(
    readonly reporter: Reporter,
    readonly evaluator: Evaluator,
  ) {}

  declare(declarations: readonly Declaration[]): void {
    this.checks = declarations.map((declaration, position) => this.enter(declaration, new Scope(this, position)));
  }

  checkAll(): void {
    for (const check of this.checks) check();
  }

  /** The meaning of a name that is not local. */
  resolve(name: Name, from: Scope): Meaning | undefined {
    const entry = this.names.get(name.text);
    if (entry?.value?.kind === "function") return entry.value;
    if (!entry) {
      const known = (): string[] => [...from.localNames(), ...this.names.keys()].filter((it) => !it.startsWith("__"));
      const hint = STANDARD_FUNCTIONS.has(name.text)
        ? 'it is in the standard library; add `%include "std.k"`'
        : (FOREIGN_NAMES.get(name.text) ?? (this.reporter.namesAreMissing ? "" : didYouMean(name.text, known())));
      this.reporter.undeclared(name, `${quote(name.text)} is not declared`, { hint });
    } else if (entry.position > from.position) this.reportEarlyUse(name, entry.name);
    else return this.valueOf(entry, name);
    return undefined;
  }

  /** What a word in a `kasm` block stands for, wherever that is declared. */
  resolveLabel(name: Name): Meaning | undefined {
    const entry = this.names.get(name.text);
    return entry && this.valueOf(entry, name);
  }

  /** @param byValue A pointer may name a record that is defined further down. */
  resolveTag(word: TagWord, name: Name, from: Scope, byValue: boolean): Type {
    const tag = this.tags.get(name.text);
    if (tag) this.reporter.refer(name, tag.name);
    if (tag?.word !== word) {
      const hint = tag ? `did you mean \`${tag.word} ${name.text}\`?` : didYouMean(name.text, this.tags.keys());
      if (name.text) this.reporter.undeclared(name, `there is no \`${word} ${name.text}\``, { hint });
      return UNKNOWN;
    }
    if (tag.position > from.position && (byValue || word === "enum")) {
      this.reportEarlyUse(name, tag.name);
      return UNKNOWN;
    }
    const type = this.valueOf(tag, name) ?? UNKNOWN;
    return !byValue || this.isComplete(type, name) ? type : UNKNOWN;
  }

  /** Lays a record out if that is still to do. It is an error to ask in the middle of its own definition. */
  isComplete(type: Type, use: Span): boolean {
    const layout = this.layouts.get(type);
    if (!layout || layout()) return true;
    const hint = `it can hold a pointer to its own kind: \`${type.name}*\``;
    this.reporter.error(use, `the size of ${quote(type.name)} is not known inside its own definition`, { hint });
    return false;
  }

  /** Runs a check one level deeper. */
  nested<Result>(span: Span, check: () => Result, levels = 1): Result {
    this.depth += levels;
    if (this.depth > 3 * K_LIMITS.nesting)
      this.reporter.fatal(span, "declarations depend on each other too deeply here");
    const result = check();
    this.depth -= levels;
    return result;
  }

  private valueOf<Value>(entry: Entry<Value>, use: Name): Value | undefined {
    if (!entry.value) entry.check();
    if (!entry.value) this.reporter.error(use, `${quote(use.text)} is used in its own definition`);
    return entry.value;
  }

  private reportEarlyUse(use: Name, declared: Name): void {
    this.reporter.error(use, `${quote(use.text)} is used before its declaration`, {
      hint: "only functions may be used earlier; move the declaration up",
      notes: [{ message: "it is declared here", span: declared }],
    });
  }

  /** Runs a check the first time only. While it is running, the result is undefined. */
  private once<Result>(span: Span, check: () => Result): () => Result | undefined {
    let isStarted = false;
    let result: Result | undefined;
    return () => {
      if (isStarted) return result;
      isStarted = true;
      result = this.nested(span, check, DEMAND_LEVELS);
      return result;
    };
  }

  private add<Item extends Entry<unknown>>(table: Map<string, Item>, entry: Item): Item {
    const earlier = table.get(entry.name.text);
    if (earlier) reportDuplicate(this.reporter, entry.name, earlier.name);
    else if (entry.name.text) table.set(entry.name.text, entry);
    return entry;
  }

  /** Makes a declaration's names known, and returns its check. */
  private enter(declaration: Declaration, scope: Scope): () => unknown {
    if (declaration.kind === "function") return this.enterFunction(declaration, scope);
    if (declaration.kind === "enum") return this.enterEnum(declaration, scope);
    if (declaration.kind !== "variable") return this.enterRecord(declaration, scope);
    const { name } = declaration;
    const publish = (variable: Variable): void => {
      entry.value = variable;
      this.globals.push(variable);
    };
    const check = this.once(name, () => checkVariable(declaration, scope, "global", publish));
    const entry: Entry<Meaning> = this.add(this.names, { name, position: scope.position, check });
    return check;
  }

  private enterFunction(declaration: FunctionDeclaration, scope: Scope): () => unknown {
    const { name, isInline } = declaration;
    const checked = this.once(name, () => checkSignature(declaration, scope));
    const signature = (): Signature =>
      checked() ?? this.reporter.fatal(name, `the types in the heading of ${quote(name.text)} depend on a call of it`);
    const body = this.once(name, () => checkBody(declaration, signature(), scope));
    const value: FunctionSymbol = {
      kind: "function",
      name,
      isInline,
      isBuiltIn: isBuiltInFile(name.file),
      signature,
      body,
    };
    this.add(this.names, { name, position: scope.position, check: body, value });
    if (!this.functions.has(name.text)) this.functions.set(name.text, value);
    return value.isBuiltIn ? signature : body;
  }

  private enterRecord(declaration: RecordDeclaration, scope: Scope): () => unknown {
    const { kind: word, name } = declaration;
    const value: RecordType = {
      kind: "record",
      name: `${word} ${name.text}`,
      isUnion: word === "union",
      bytes: 0,
      alignment: 1,
      fields: [],
      fieldsByName: new Map(),
    };
    const check = this.once(name, () => {
      layOut(declaration, value, scope);
      return true;
    });
    this.layouts.set(value, check);
    this.add(this.tags, { word, name, position: scope.position, check, value });
    return check;
  }

  private enterEnum(declaration: EnumDeclaration, scope: Scope): () => unknown {
    const { position } = scope;
    const check = this.once(declaration.name, () => {
      tag.value = checkEnum(declaration, scope, (index, member) => {
        members[index].value = member;
      });
    });
    const tag: Tag = this.add(this.tags, { word: "enum", name: declaration.name, position, check });
    const members = declaration.members.map(({ name }) =>
      this.add<Entry<Meaning>>(this.names, { name, position, check }),
    );
    return check;
  }
}
