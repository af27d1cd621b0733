import { addressOf, newObject } from "../check/objects";
import { isComparison } from "../check/operators";
import type { Expression, Variable } from "../check/tree";
import { wordsIn } from "../check/types";
import type { Builder } from "../code/builder";
import type { Label } from "../code/instruction";
import { OPPOSITE } from "../code/operators";
import { calculate, compare, convert, isTrue, negateFloat, type Test, type Words } from "./arithmetic";
import { addressIn, type Memory, type Place, read, write } from "./places";

type Checked<Kind> = Expression & { readonly kind: Kind };

/** Turns expressions into code. Operands are worked out from left to right. */
export class ExpressionLowerer {
  readonly homes = new Map<Variable, Place>();
  /** The value that the innermost `update` starts from. */
  private previous: Words = [];

  constructor(private readonly b: Builder) {}

  value(expression: Expression): Words {
    const { b } = this;
    const outer = b.span;
    b.span = expression.span;
    const words = this.dispatch(expression);
    b.span = outer;
    return words;
  }

  /** Jumps if the expression's truth is `wanted`, and otherwise goes on. */
  branch(test: Expression, wanted: boolean, target: Label): void {
    const { b } = this;
    if (test.kind === "&&" || test.kind === "||") {
      const deciding = test.kind === "||";
      const done = b.newLabel();
      for (const operand of test.operands.slice(0, -1))
        this.branch(operand, deciding, deciding === wanted ? target : done);
      this.branch(test.operands[test.operands.length - 1], wanted, target);
      b.place(done);
    } else if (isNegation(test)) this.branch(test.left, !wanted, target);
    else {
      const outer = b.span;
      b.span = test.span;
      const [condition, left, right] = this.test(test);
      b.branch(wanted ? condition : OPPOSITE[condition], left, right, target);
      b.span = outer;
    }
  }

  private test(test: Expression): Test {
    if (test.kind !== "binary" || !isComparison(test.operator)) return isTrue(this.b, this.value(test), test.type);
    return compare(this.b, test.operator, this.value(test.left), this.value(test.right), test.left.type);
  }

  private dispatch(expression: Expression): Words {
    const { b } = this;
    const { type } = expression;
    switch (expression.kind) {
      case "constant":
        return expression.words;
      case "variable":
      case "object":
      case "member":
      case "dereference":
        return read(b, this.place(expression), type);
      case "address":
        return [addressIn(b, this.memory(expression.operand))];
      case "negate":
        return negateFloat(b, this.value(expression.operand));
      case "binary":
      case "convert":
        return this.chain(expression);
      case "&&":
      case "||": {
        const result = b.copies([0]);
        const done = b.newLabel();
        this.branch(expression, false, done);
        b.move(result, [1]);
        b.place(done);
        return result;
      }
      case ",":
        return expression.operands.reduce<Words>((_, operand) => this.value(operand), []);
      case "conditional":
        return this.conditional(expression);
      case "assign": {
        const place = this.place(expression.target);
        const words = this.value(expression.value);
        write(b, place, type, words);
        return words;
      }
      case "update":
        return this.update(expression);
      case "previous":
        return this.previous;
      case "call":
        return this.call(expression);
      case "intrinsic": {
        const args = expression.args.flatMap((argument) => this.value(argument));
        if (expression.name === "__f64_of") return args;
        if (expression.name === "__system") return b.emit({ op: "system" }, args, b.temps(1));
        return [b.binary("mulhu", args[0], args[1])];
      }
    }
  }

  private place(expression: Expression): Place {
    switch (expression.kind) {
      case "variable": {
        const { variable } = expression;
        const { object, name, type } = variable;
        return (
          this.homes.get(variable) ?? { base: addressOf(object ?? newObject("outer", name.text, type)), offset: 0 }
        );
      }
      case "object":
        return { base: addressOf(expression.object), offset: 0 };
      case "member": {
        const { base, offset } = this.memory(expression.record);
        return { base, offset: offset + expression.offset };
      }
      default:
        return { base: this.value(expression.kind === "dereference" ? expression.operand : expression)[0], offset: 0 };
    }
  }

  private memory(expression: Expression): Memory {
    const place = this.place(expression);
    if ("temps" in place) throw new Error("a variable in a register has no address");
    return place;
  }

  /** A loop down the left operands, so that a long sum is not deep recursion. */
  private chain(whole: Expression): Words {
    const { b } = this;
    const links: Checked<"binary" | "convert">[] = [];
    let first = whole;
    while (first.kind === "binary" || first.kind === "convert") {
      links.push(first as Checked<"binary" | "convert">);
      first = first.kind === "binary" ? first.left : first.operand;
    }
    return links.reduceRight((left, link) => {
      b.span = link.span;
      if (link.kind !== "binary") return convert(b, left, link.operand.type, link.type);
      const {
        operator,
        left: { type },
      } = link;
      const right = this.value(link.right);
      return isComparison(operator)
        ? [b.binary(...compare(b, operator, left, right, type))]
        : calculate(b, operator, left, right, type);
    }, this.value(first));
  }

  private conditional({ test, yes, no, type }: Checked<"conditional">): Words {
    const { b } = this;
    const { span } = b;
    const result = b.temps(wordsIn(type));
    const [otherwise, done] = [b.newLabel(), b.newLabel()];
    this.branch(test, false, otherwise);
    b.move(result, this.value(yes));
    b.jump(done);
    b.span = span;
    b.place(otherwise);
    b.move(result, this.value(no));
    b.place(done);
    return result;
  }

  private update({ target, value, type, yieldsPrevious }: Checked<"update">): Words {
    const place = this.place(target);
    const outer = this.previous;
    const previous = read(this.b, place, type);
    this.previous = previous;
    const words = this.value(value);
    this.previous = outer;
    write(this.b, place, type, words);
    return yieldsPrevious ? previous : words;
  }

  /** A record goes as the address of a copy. One comes back through an address that follows the arguments. */
  private call({ callee, args, type, inline }: Checked<"call">): Words {
    const { b } = this;
    const words = args.flatMap((argument) => {
      const value = this.value(argument);
      if (argument.type.kind !== "record") return value;
      const base = b.slot(argument.type.bytes);
      write(b, { base, offset: 0 }, argument.type, value);
      return [base];
    });
    const operation = { op: "call", callee, inline: inline || callee.isInline } as const;
    if (type.kind !== "record") return b.emit(operation, words, b.temps(wordsIn(type)));
    const result = b.slot(type.bytes);
    b.emit(operation, [...words, result]);
    return [result];
  }
}

/** `!(a && b)` and the like, whose operand is better as branches than as a value. */
function isNegation(test: Expression): test is Checked<"binary"> {
  if (test.kind !== "binary" || test.operator !== "==") return false;
  const { left, right } = test;
  return (left.kind === "&&" || left.kind === "||") && right.kind === "constant" && right.words[0] === 0;
}
