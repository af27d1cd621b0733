import type { AssemblyContext } from "../../model/language";
import type { ProgramSymbol } from "../../model/program";
import { explainStrangeCharacter, quote } from "../../source/characters";
import { type Span, textOf } from "../../source/source-file";
import { didYouMean } from "../../source/suggest";
import { COMMANDS, CONSTANT_TYPES, REGISTER_NAMES, type Revision } from "./isa";

interface Definition {
  readonly span: Span;
  readonly address: number;
  kind: ProgramSymbol["kind"];
}

export function reservedWords(revision: Revision): Map<string, string> {
  return new Map([
    ...COMMANDS[revision].map(({ name }) => [name, "a command"] as const),
    ...CONSTANT_TYPES.map((name) => [name, "a type"] as const),
    ...["include", "end"].map((name) => [name, "a directive"] as const),
    ...REGISTER_NAMES.map((name) => [name, "a register"] as const),
  ]);
}

export function isSpelledAsLabel(name: string): boolean {
  return /^[a-z_.][a-z\d_.]*$/.test(name);
}

/** The labels of one program. */
export class Labels {
  private readonly definitions = new Map<string, Definition>();
  private readonly reserved: ReadonlyMap<string, string>;

  /** @param isComplete False if an include failed, after which a missing label is no news. */
  constructor(
    revision: Revision,
    private readonly context: AssemblyContext,
    private readonly isComplete: boolean,
  ) {
    this.reserved = reservedWords(revision);
  }

  has(name: string): boolean {
    return this.definitions.has(name);
  }

  define(span: Span, address: number, kind: ProgramSymbol["kind"]): void {
    const name = textOf(span);
    const earlier = this.definitions.get(name);
    if (earlier) {
      const notes = [{ span: earlier.span, message: "it is first defined here" }];
      const hint =
        earlier.span.file === span.file ? undefined : "a program and all its includes share one set of labels";
      this.context.diagnostics.error(span, `the label ${quote(name)} is defined twice`, { notes, hint });
      return;
    }
    this.checkName(span, name);
    this.definitions.set(name, { span, address, kind });
  }

  /** @param isCalled Whether this use shows the label to be a function. */
  resolve(span: Span, isCalled: boolean): number {
    const name = textOf(span);
    const definition = this.definitions.get(name);
    this.context.names?.refer(name, span);
    if (definition) {
      if (isCalled && definition.kind === "label") definition.kind = "function";
      return definition.address;
    }
    if (this.reserved.get(name.toLowerCase()) === "a register") {
      const hint = "to use an address held in a register, see `loadr`, `storer` and `call`";
      this.context.diagnostics.error(span, `expected an address or a label, but found the register ${quote(name)}`, {
        hint,
      });
    } else if (this.isComplete) {
      this.context.diagnostics.error(span, `there is no label ${quote(name)}`, {
        hint: didYouMean(name, this.definitions.keys()),
      });
    }
    return 0;
  }

  /** Call it once all uses have been resolved. */
  finish(): ProgramSymbol[] {
    return Array.from(this.definitions, ([name, { span, address, kind }]) => {
      this.context.names?.define(name, kind === "data" ? "constant" : kind, span, `address ${address}`);
      return { name, address, kind };
    });
  }

  private checkName(span: Span, name: string): void {
    const { diagnostics } = this.context;
    const meaning = this.reserved.get(name);
    if (meaning) {
      diagnostics.error(span, `${quote(name)} is ${meaning}, so it cannot be a label`, {
        hint: `try ${quote(`${name}_`)}`,
      });
    } else if (name === "" || /^\d/.test(name)) {
      diagnostics.error(span, "a label must start with a letter, an underscore or a dot");
    } else if (!isSpelledAsLabel(name)) {
      const lower = name.toLowerCase();
      const hint = explainStrangeCharacter(name) ?? (isSpelledAsLabel(lower) ? `write ${quote(lower)}` : undefined);
      diagnostics.error(span, "a label may hold only lower-case Latin letters, digits, underscores and dots", { hint });
    }
  }
}
