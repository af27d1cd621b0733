import { isMnemonic } from "../../machines/kasm/forms";
import { quote } from "../../source/characters";
import type { Span } from "../../source/source-file";
import { didYouMean } from "../../source/suggest";
import { wordsOfKasm } from "../syntax/kasm-text";
import type * as Syntax from "../syntax/tree";
import { constantInteger, watched } from "./constants";
import { assignable, condition, converted, integerConstant, invalid } from "./conversions";
import { checkValue } from "./expressions";
import { reportDuplicate, type Scope } from "./scope";
import type { Expression, FunctionBody, KasmBlock, Signature, Statement, Target } from "./tree";
import { promoted, S32, UNKNOWN, VOID } from "./types";
import { checkVariable } from "./variables";

type Written<Kind> = Syntax.Statement & { readonly kind: Kind };

interface Cases {
  readonly values: Map<number, Target>;
  otherwise?: Target;
}

/** What a statement stands in. */
interface Surroundings {
  readonly scope: Scope;
  readonly next?: Target;
  readonly exit?: Target;
  readonly cases?: Cases;
}

const NOTHING: Statement = { kind: "block", statements: [] };

/** Undefined if it has errors. */
export function checkBody(
  declaration: Syntax.FunctionDeclaration,
  signature: Signature,
  scope: Scope,
): FunctionBody | undefined {
  const { result: body, isSound } = watched(scope, () => new BodyChecker(declaration, signature, scope).body());
  const types = [signature.result, ...signature.parameters.map(({ type }) => type)];
  return isSound && !types.includes(UNKNOWN) ? body : undefined;
}

class BodyChecker {
  private readonly labels = new Map<string, Target & { name?: Syntax.Name }>();
  private readonly gotos: Syntax.Name[] = [];
  private readonly blocks: KasmBlock[] = [];

  constructor(
    private readonly declaration: Syntax.FunctionDeclaration,
    private readonly signature: Signature,
    private readonly outer: Scope,
  ) {}

  body(): FunctionBody {
    const scope = this.outer.inner();
    for (const parameter of this.signature.parameters) scope.declare(parameter);
    const { statements: written, span: end } = this.declaration.body;
    const statements = written.flatMap((statement) => this.statement(statement, { scope }));
    this.resolveGotos();
    const hasKasmLabels = this.resolveBlocks();
    return { statements, end, hasLabels: hasKasmLabels || this.labels.size > 0, blocks: this.blocks };
  }

  private refuse(span: Span, message: string, hint?: string): Statement {
    invalid(this.outer, span, message, { hint });
    return NOTHING;
  }

  /** A statement with a scope of its own. */
  private scoped(syntax: Syntax.Statement, around: Surroundings): Statement {
    const inner = { ...around, scope: around.scope.inner() };
    const written = syntax.kind === "block" ? syntax.statements : [syntax];
    const check = (): Statement[] => written.flatMap((statement) => this.statement(statement, inner));
    return { kind: "block", statements: around.scope.unit.nested(syntax.span, check) };
  }

  private statement(syntax: Syntax.Statement, around: Surroundings): Statement | Statement[] {
    const { scope } = around;
    const { span } = syntax;
    switch (syntax.kind) {
      case "empty":
        return [];
      case "block":
        return this.scoped(syntax, around);
      case "expression":
        return { kind: "expression", value: checkValue(syntax.value, scope) };
      case "variables":
        return syntax.variables.map((it) => checkVariable(it, scope, "local", (variable) => scope.declare(variable)));
      case "if": {
        const arms = syntax.arms.map(({ test, body }) => ({
          test: this.test(test, scope),
          body: this.scoped(body, around),
        }));
        return { kind: "if", arms, otherwise: syntax.otherwise && this.scoped(syntax.otherwise, around) };
      }
      case "loop":
        return this.loop(syntax, around);
      case "switch":
        return this.switch(syntax, around);
      case "case":
      case "default":
        return this.case("value" in syntax ? syntax.value : undefined, span, around);
      case "break":
        return around.exit
          ? { kind: "goto", span, target: around.exit }
          : this.refuse(span, "`break` is outside any loop or `switch`");
      case "continue":
        return around.next
          ? { kind: "goto", span, target: around.next }
          : this.refuse(span, "`continue` is outside any loop");
      case "label":
        return this.label(syntax.name);
      case "goto":
        this.gotos.push(syntax.name);
        return { kind: "goto", span, target: this.targetNamed(syntax.name) };
      case "return":
        return this.return(syntax, scope);
      case "kasm":
        return this.kasm(syntax);
    }
  }

  private test(syntax: Syntax.Expression, scope: Scope): Expression {
    return condition(checkValue(syntax, scope), scope);
  }

  private loop(syntax: Written<"loop">, around: Surroundings): Statement {
    const { span, testsFirst } = syntax;
    const scope = around.scope.inner();
    const start = syntax.start ? [this.statement(syntax.start, { scope })].flat() : [];
    const test = syntax.test ? this.test(syntax.test, scope) : integerConstant(1, S32, span);
    const step = syntax.step && checkValue(syntax.step, scope);
    const [next, exit] = [{ span }, { span }];
    const body = this.scoped(syntax.body, { ...around, scope, next, exit });
    return { kind: "block", statements: [...start, { kind: "loop", test, step, body, testsFirst, next, exit }] };
  }

  private switch(syntax: Written<"switch">, around: Surroundings): Statement {
    const written = checkValue(syntax.value, around.scope);
    const { type } = written;
    if (type.kind !== "integer" && type !== UNKNOWN) {
      this.refuse(written.span, `\`switch\` needs an integer, but this is ${quote(type.name)}`);
    }
    const cases: Cases = { values: new Map() };
    const exit = { span: syntax.span };
    const body = this.scoped(syntax.body, { ...around, exit, cases });
    const value = converted(written, promoted(type));
    return { kind: "switch", value, cases: cases.values, otherwise: cases.otherwise ?? exit, body, exit };
  }

  private case(written: Syntax.Expression | undefined, span: Span, { scope, cases }: Surroundings): Statement {
    const value = written && constantInteger(written, scope, "a `case` value");
    if (!cases) return this.refuse(span, `\`${written ? "case" : "default"}\` is outside any \`switch\``);
    if (written && value === undefined) return NOTHING;
    const earlier = value === undefined ? cases.otherwise : cases.values.get(value | 0);
    if (earlier) {
      const what = value === undefined ? "a `default`" : `a \`case\` for ${value}`;
      const notes = [{ message: "the first is here", span: earlier.span }];
      invalid(scope, span, `this \`switch\` has ${what} already`, { notes });
    }
    const target = { span };
    if (value === undefined) cases.otherwise = target;
    else cases.values.set(value | 0, target);
    return { kind: "label", target };
  }

  private targetNamed(name: Syntax.Name): Target & { name?: Syntax.Name } {
    const target = this.labels.get(name.text) ?? { span: name };
    this.labels.set(name.text, target);
    return target;
  }

  private label(name: Syntax.Name): Statement {
    const target = this.targetNamed(name);
    if (target.name) {
      reportDuplicate(this.outer.reporter, name, target.name);
      return NOTHING;
    }
    target.name = name;
    this.outer.reporter.define(name, "label");
    return { kind: "label", target };
  }

  private resolveGotos(): void {
    const defined = [...this.labels.values()].flatMap(({ name }) => name?.text ?? []);
    for (const use of this.gotos) {
      const { name } = this.targetNamed(use);
      if (name) this.outer.reporter.refer(use, name);
      else this.refuse(use, `this function has no label ${quote(use.text)}`, didYouMean(use.text, defined));
    }
  }

  private return({ value: written, span }: Written<"return">, scope: Scope): Statement {
    const { result } = this.signature;
    const name = quote(this.declaration.name.text);
    if (!written) {
      if (result.kind === "void") return { kind: "return", span, value: undefined };
      return this.refuse(span, `${name} returns ${quote(result.name)}, so \`return\` needs a value`);
    }
    const value = checkValue(written, scope);
    if (result === VOID && value.type.kind !== "void") {
      return this.refuse(value.span, `${name} is \`void\`, but this returns ${quote(value.type.name)}`);
    }
    return { kind: "return", span, value: assignable(value, result, scope, `the result of ${name}`) };
  }

  private kasm(syntax: Syntax.Statement): Statement {
    const { span } = syntax;
    const block: KasmBlock = { span, words: wordsOfKasm(span), references: new Map() };
    this.blocks.push(block);
    const segment = block.words.findLast(({ text }) => /^\.(?:text|data)$/i.test(text));
    if (segment?.text.toLowerCase() === ".data") {
      this.refuse(segment.span, "a `kasm` block must end in `.text`", "add a line `.text` after its data");
    }
    const { statements } = this.declaration.body;
    const isFirst = statements.find(({ kind }) => kind !== "empty") === syntax;
    const isLast = statements.findLast(({ kind }) => kind !== "empty") === syntax;
    const { result } = this.signature;
    if (isLast && result.kind === "record") {
      this.refuse(span, `a \`kasm\` block leaves its result in \`$t0\`, which cannot hold ${quote(result.name)}`);
    }
    return { kind: "kasm", block, isFirst, isLast };
  }

  /** Finds what the words of the blocks name, and says whether they define labels. */
  private resolveBlocks(): boolean {
    const { reporter, unit } = this.outer;
    const labels = new Map<string, Span>();
    for (const { text, span, definesLabel } of this.blocks.flatMap(({ words }) => words)) {
      if (!definesLabel || labels.has(text)) continue;
      labels.set(text, span);
      reporter.define(span, "label");
    }
    for (const { references, words } of this.blocks) {
      for (const { text, span, definesLabel } of words) {
        const label = labels.get(text);
        if (label && !definesLabel) reporter.refer(span, label);
        const meaning = label || isMnemonic(text) ? undefined : unit.resolveLabel({ ...span, text });
        if (!meaning || meaning.kind === "member") continue;
        reporter.refer(span, meaning.name);
        const referent = meaning.kind === "function" ? meaning : meaning.object;
        if (referent) references.set(text, referent);
      }
    }
    return labels.size > 0;
  }
}
