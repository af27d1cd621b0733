import fc from "fast-check";
import { operations } from "../../src/machines/keiko/isa";
import { moduleOf, SHOW } from "./support";

const INTEGERS = [0, 1, 2, 3, 7, -1, -5, 31, 32, 255, 65536, -40000, 2147483647, -2147483648, 123456789];
const REALS = ["0.0", "-0.0", "1.0", "-2.5", "0.1", "1e10", "-3e38", "1e-30", "2147483648.0", "inf"];
const LONGS = ["0", "1", "-1", "7", "4294967296", "-4294967297", "9223372036854775807", "0x123456789abc"];
const TESTS = ["EQ", "NEQ", "LT", "GT", "LEQ", "GEQ"];
const PROCEDURES = 4;
/** Each type's letter in loads and stores, and where in a frame and in `g` its values are kept. */
const HOMES = { N: ["W", 16], F: ["F", 24], D: ["D", 32], Q: ["Q", 40] };

/** Writes a program from a list of choices, so that a shorter list gives a simpler program. */
class Writer {
  private labels = 0;
  private procedure = 0;

  /** @param isWild Whether to mix in instructions that pay no heed to the stack. */
  constructor(
    private readonly choices,
    private readonly isWild,
  ) {}

  below = (count) => (this.choices.pop() ?? 0) % count;
  pick = (list) => list[this.below(list.length)];
  oneOf = (...makers) => this.pick(makers)();
  label = () => `L${this.labels++}`;

  program(prologue) {
    const procedures = Array.from({ length: PROCEDURES }, (_, number) => {
      this.procedure = number;
      const heading = `PROC p${number} ${this.pick([40, 40, 44, 200, 600])} 0 0`;
      const type = number === PROCEDURES - 1 ? "D" : "N";
      return `${heading} / ${prologue} / ${this.block(2)} / ${this.value(type, 2)} / RETURN / END`;
    });
    const main = `PROC MAIN 0 0 0 / CONST 3 / CONST 5 / CONST 0 / GLOBAL p0 / PCALLW 2 / ${SHOW} / RETURN / END`;
    return moduleOf(...procedures, main, "GLOVAR g 64 / GLOVAR array 64");
  }

  block(depth) {
    return Array.from({ length: 1 + this.below(4) }, () => this.statement(depth)).join(" / ");
  }

  statement(depth) {
    const type = this.pick(["N", "N", "N", "F", "D", "Q"]);
    const [letter, home] = HOMES[type];
    const simple = [
      () => `${this.value("N", 3)} / ${SHOW}`,
      () => `${this.value(type, 2)} / STL${letter} -${home}`,
      () => `${this.value(type, 2)} / GLOBAL g / STN${letter} ${home}`,
      () => `${this.value("N", 2)} / ${this.element()} / STI${this.pick(["C", "S", "W"])}`,
      () => `${this.value("Q", 2)} / ${SHOW} / ${SHOW}`,
      () => `${this.pick(["INCL", "DECL"])} ${this.pick([-12, -16, 16])}`,
      () => `GLOBAL array / LOCAL -16 / CONST ${this.below(17)} / ${this.pick(["", "INC / DEC / "])}FIXCOPY`,
      () => `CONST 8 / CONST 0 / GLOBAL lib.new / PCALLW 1 / LOADW / ${SHOW}`,
      ...(this.isWild ? [() => this.anyInstruction(), () => this.anyInstruction()] : []),
    ];
    if (depth === 0) return this.oneOf(...simple);
    const [top, end] = [this.label(), this.label()];
    const counter = -4 * depth;
    return this.oneOf(
      ...simple,
      () => `${this.branch(end, 2)} / ${this.block(depth - 1)} / LABEL ${end}`,
      () =>
        `CONST ${1 + this.below(5)} / STLW ${counter} / LABEL ${top} / ${this.block(depth - 1)} / DECL ${counter} / LDLW ${counter} / JGTZ ${top}`,
      () => `${this.value("N", 1)} / ${this.block(depth - 1)} / ${SHOW}`,
    );
  }

  element() {
    return `GLOBAL array / ${this.value("N", 1)} / CONST 15 / BITAND / CONST 16 / BOUND 7`;
  }

  branch(label, depth) {
    const type = this.pick(["N", "N", "F", "D", "Q"]);
    const [a, b] = [this.value(type, depth - 1), this.value(type, depth - 1)];
    const word = this.value("N", depth - 1);
    return this.oneOf(
      () => `${a} / ${b} / ${type.replace("N", "")}J${this.pick(TESTS)} ${label}`,
      () => `${word} / J${this.pick(TESTS)}Z ${label}`,
      () => `${word} / CONST 0 / CONST 7 / JRANGE ${label}`,
      () => `${word} / JCASE 2 / CASEL ${label} / CASEL ${label}`,
      () => `${word} / CASEJUMP 2 / CASEARM 1 ${label} / CASEARM ${this.pick([1, 3, 255])} ${label}`,
    );
  }

  value(type, depth) {
    const [letter, home] = HOMES[type];
    const prefix = type.replace("N", "");
    const leaves = [
      () => `${prefix}CONST ${this.pick({ N: INTEGERS, Q: LONGS }[type] ?? REALS)}`,
      () => `LDL${letter} ${type === "N" ? this.pick([-12, -16, 16, 20]) : -home}`,
      () => `GLOBAL g / LDN${letter} ${home}`,
    ];
    if (depth <= 0) return this.oneOf(...leaves);
    const part = (of = type) => this.value(of, depth - 1);
    const from = this.pick({ N: "FDQ", F: "ND", D: "NFQ", Q: "ND" }[type]);
    const makers = [
      ...leaves,
      () => `${part()} / ${part()} / ${prefix}${this.pick(["PLUS", "MINUS", "TIMES"])}`,
      () => `${part()} / ${prefix}UMINUS`,
      () => `${part(from)} / CONV${from}${type}`,
      () => `${part()} / ${this.divisor(type)} / ${prefix}${"NQ".includes(type) ? this.pick(["DIV", "MOD"]) : "DIV"}`,
      // The label comes just after the last instruction of the second value, which may be a call.
      () => {
        const [other, end] = [this.label(), this.label()];
        const last = this.call(type, depth) ?? part();
        return `${this.branch(other, depth)} / ${part()} / JUMP ${end} / LABEL ${other} / ${last} / LABEL ${end}`;
      },
      () => this.call(type, depth) ?? part(),
    ];
    return this.oneOf(...makers, ...(type === "N" ? this.wordMakers(part) : []));
  }

  wordMakers(part) {
    const type = this.pick(["N", "F", "D", "Q"]);
    return [
      () =>
        `${part()} / ${part()} / ${this.pick(["AND", "OR", "BITAND", "BITOR", "BITXOR", "LSL", "LSR", "ASR", "ROR"])}`,
      () => `${part()} / ${this.pick(["NOT", "BITNOT", "INC", "DEC", "CONVNC", "CONVNS", "DUP 0 / TIMES"])}`,
      () => `${part(type)} / ${part(type)} / ${type.replace("N", "")}${this.pick(TESTS)}`,
      () => `${part()} / ${part()} / ${this.pick(["SWAP / MINUS", "POP 1", "DUP 1 / MINUS / TIMES"])}`,
      () => `${this.element()} / LDI${this.pick(["C", "S", "W"])}`,
    ];
  }

  divisor(type) {
    if (this.isWild) return this.value(type, 1);
    return `${type.replace("N", "")}CONST ${this.pick(["3", "-7", "2", "1000"])}`;
  }

  /** A procedure calls only later ones, so a tame program ends. The last one gives a double. */
  call(type, depth) {
    const last = PROCEDURES - 1;
    const number = type === "D" ? last : this.procedure + 1 + this.below(2);
    if (!"ND".includes(type) || number <= this.procedure || (type === "N" && number >= last)) return undefined;
    const args = `${this.value("N", depth - 1)} / ${this.value("N", depth - 1)}`;
    const route = this.pick(["", "", "DUP 0 / POP 1 / ", "PACK / UNPACK / "]);
    const letter = HOMES[type][0];
    return `${args} / LOCAL 0 / GLOBAL p${number} / ${route}${this.pick([`CALL${letter} 3`, `JPROC / SLIDE${letter} 3`])}`;
  }

  anyInstruction() {
    const { name, operands } = this.pick(
      [...operations().values()].filter((it) => !/END|CASE/.test(it.name) && !it.operands.includes("label")),
    );
    const texts = { value: ["g", "array", "p1", "lib.print", "0", "3"], number: [-700, -44, -16, 0, 8, 16] };
    return [name, ...operands.map((kind) => this.pick(texts[kind] ?? [0, 1, 2]))].join(" ");
  }
}

export const keikoChoices = fc.noBias(fc.array(fc.nat(9999), { minLength: 300, maxLength: 900 }));

/** `prologue` starts every procedure. */
export const writeProgram = (list, { isWild = false, prologue = "POP 0" } = {}) =>
  new Writer([...list], isWild).program(prologue);

export const keikoProgram = fc
  .tuple(keikoChoices, fc.boolean())
  .map(([list, isWild]) => writeProgram(list, { isWild }));
