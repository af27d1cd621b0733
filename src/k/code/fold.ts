import { readWord } from "../check/objects";
import { FLOAT_ROUTINES } from "./floats";
import { type Instruction, instruction, isTemp, type Operand } from "./instruction";
import { isCondition, isDivision, OPERATORS, OPPOSITE, type Operator } from "./operators";

interface Calculation {
  readonly operator: Operator;
  readonly left: Operand;
  readonly right: Operand;
}

const COMMUTATIVE: ReadonlySet<Operator> = new Set(["add", "mul", "mulhu", "and", "or", "xor", "eq", "ne"]);
const UNCHANGED_BY_ZERO: ReadonlySet<Operator> = new Set(["add", "or", "xor", "sll", "srl", "sra"]);

/** The values of an instruction's results if they are known already, or else the instruction in its cheapest form. */
export function fold(step: Instruction): Instruction | readonly Operand[] {
  const { args, span, results, targets } = step;
  switch (step.op) {
    case "binary": {
      const folded = calculate({ operator: step.operator, left: args[0], right: args[1] });
      if (!isCalculation(folded)) return [folded];
      if (folded.operator === step.operator && folded.left === args[0] && folded.right === args[1]) return step;
      return instruction({ op: "binary", operator: folded.operator }, span, [folded.left, folded.right], results);
    }
    case "branch": {
      const folded = calculate({ operator: step.condition, left: args[0], right: args[1] });
      if (!isCalculation(folded)) return folded === 0 ? [] : instruction({ op: "jump" }, span, [], [], targets);
      const { operator: condition, left, right } = folded;
      if (!isCondition(condition) || (condition === step.condition && left === args[0])) return step;
      return instruction({ op: "branch", condition }, span, [left, right], [], targets);
    }
    case "table":
      if (typeof args[0] !== "number" || targets[args[0]] === undefined) return step;
      return instruction({ op: "jump" }, span, [], [], [targets[args[0]]]);
    case "load": {
      const [base] = args;
      if (typeof base === "number" || base.kind !== "static" || base.object.role !== "constant") return step;
      const word = base.object.isBroken ? undefined : readWord(base.object, base.offset + step.offset, step.bytes);
      return word === undefined ? step : [word];
    }
    case "float":
      return args.every((word) => typeof word === "number") ? FLOAT_ROUTINES[step.routine](args) : step;
    default:
      return step;
  }
}

function isCalculation(folded: Calculation | Operand): folded is Calculation {
  return typeof folded === "object" && "operator" in folded;
}

/** A number ends up on the right, where the machine can take it as an immediate. */
function calculate(calculation: Calculation): Calculation | Operand {
  const { operator, left, right } = calculation;
  if (typeof right === "number") {
    if (right === 0 && isDivision(operator)) return calculation;
    return typeof left === "number" ? OPERATORS[operator](left, right) : withNumber(operator, left, right);
  }
  if (typeof left !== "number") return calculation;
  if (COMMUTATIVE.has(operator)) return withNumber(operator, right, left);
  if (!isCondition(operator)) return calculation;
  // `5 < x` is `x >= 6`.
  const largest = operator.endsWith("u") ? -1 : 2 ** 31 - 1;
  return left === largest ? Number(operator.startsWith("ge")) : withNumber(OPPOSITE[operator], right, (left + 1) | 0);
}

function withNumber(operator: Operator, left: Exclude<Operand, number>, right: number): Calculation | Operand {
  if (right === 0 && UNCHANGED_BY_ZERO.has(operator)) return left;
  const power = right !== 0 && (right & (right - 1)) === 0 ? 31 - Math.clz32(right) : undefined;
  switch (operator) {
    case "sub":
      return withNumber("add", left, -right | 0);
    case "add":
      if (!isTemp(left)) return { ...left, offset: (left.offset + right) | 0 };
      break;
    case "and":
      if (right === 0 || right === -1) return right === 0 ? 0 : left;
      break;
    case "sll":
    case "srl":
    case "sra":
      if (right !== (right & 31)) return withNumber(operator, left, right & 31);
      break;
    case "mul":
      if (right === 0) return 0;
      if (power !== undefined) return withNumber("sll", left, power);
      break;
    case "div":
      if (right === 1) return left;
      break;
    case "divu":
      if (power !== undefined) return withNumber("srl", left, power);
      break;
    case "remu":
      if (power !== undefined) return withNumber("and", left, (right - 1) | 0);
      break;
    case "ltu":
    case "geu":
      if (right === 0) return Number(operator === "geu");
      if (right === 1) return { operator: operator === "ltu" ? "eq" : "ne", left, right: 0 };
      break;
  }
  return { operator, left, right };
}
