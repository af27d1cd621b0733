import type { Builder } from "../code/builder";
import type { Label, Operand } from "../code/instruction";

export interface Case {
  readonly value: number;
  readonly label: Label;
}

const MOST_COMPARED_IN_TURN = 4;
/** The most entries that a jump table may have for each case. */
const SPARSEST_TABLE = 4;

/** Jumps to the case for a value: by a table where the cases lie close, and otherwise by halving. They are in order. */
export function dispatch(b: Builder, value: Operand, cases: readonly Case[], otherwise: Label): void {
  const { span } = b;
  if (cases.length <= MOST_COMPARED_IN_TURN) {
    for (const { value: wanted, label } of cases) b.branch("eq", value, wanted, label);
    b.jump(otherwise, span);
    return;
  }
  const lowest = cases[0].value;
  const width = cases[cases.length - 1].value - lowest + 1;
  if (width <= SPARSEST_TABLE * cases.length) {
    const targets = new Array<Label>(width).fill(otherwise);
    for (const { value: wanted, label } of cases) targets[wanted - lowest] = label;
    const index = b.binary("sub", value, lowest);
    b.branch("geu", index, width, otherwise);
    b.emit({ op: "table" }, [index], [], targets);
    return;
  }
  const middle = cases.length >> 1;
  const upper = b.newLabel();
  b.branch("ge", value, cases[middle].value, upper);
  dispatch(b, value, cases.slice(0, middle), otherwise);
  b.place(upper);
  dispatch(b, value, cases.slice(middle), otherwise);
}
