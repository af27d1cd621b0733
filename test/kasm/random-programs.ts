import fc from "fast-check";

/** Programs with loops, calls, all kinds of memory, services and now and then a fault or a change to their own text. */

const FUNCTIONS = 3;

const register = fc.constantFrom("$zero", "$v1", "$a0", "$t0", "$t1", "$t2", "$t3", "$s0");
const word = fc.oneof(fc.integer({ min: -3, max: 40 }), fc.integer(), fc.constantFrom(-1, -(2 ** 31), 2 ** 32 - 1));
const immediate = fc.oneof(fc.integer({ min: -4, max: 9 }), fc.integer({ min: -32768, max: 65535 }));
const offset = fc.nat(28);
const oneOf = (names) => fc.constantFrom(...names.split(" "));
const line = (names, ...operands) =>
  fc.tuple(oneOf(names), ...operands).map(([name, ...rest]) => `${name} ${rest.join(", ")}`);

/** `$s1` points at data, `$s2` at the heap and `$s3` at a small offset. */
const address = fc
  .tuple(offset, oneOf("table+N table+N($s3) N($s1) N($s2) N($gp) -N($fp) pool+N"))
  .map(([number, form]) => form.replace("N", number));

const plain = fc.oneof(
  {
    weight: 6,
    arbitrary: line("add addu and nor or seq sllv slt sltu sne srlv sub subu xor mult", register, register, register),
  },
  { weight: 4, arbitrary: line("addi addiu andi ori slti sltiu xori add", register, register, immediate) },
  { weight: 2, arbitrary: line("sll sra srl", register, register, fc.nat(31)) },
  { weight: 2, arbitrary: line("li", register, word) },
  { weight: 5, arbitrary: line("lw sw lb sb la", register, address) },
  { weight: 1, arbitrary: line("mult multu not copy", register, register) },
  { weight: 1, arbitrary: line("mfhi mflo clr", register) },
  {
    weight: 2,
    arbitrary: line("div divu", register).map((start) => `ori $t4, $t1, 1\n${start}, $t4\nmflo $t2\nmfhi $t3`),
  },
  {
    weight: 1,
    arbitrary: fc.tuple(oneOf("w b"), register, register).map(([size, a, b]) => `push${size} ${a}\npop${size} ${b}`),
  },
  { weight: 2, arbitrary: fc.integer({ min: 1, max: 4 }).map((code) => `li $v0, ${code}\nsys`) },
  {
    weight: 1,
    arbitrary: fc
      .nat(600)
      .map((size) => `copy $a0, $s2\nli $v0, 8\nsys\nli $a0, ${size + 32}\nli $v0, 7\nsys\ncopy $s2, $v0`),
  },
);

const risky = fc.oneof(
  line("div rem", register, register, register),
  line(
    "lw sw",
    register,
    register.map((base) => `(${base})`),
  ),
  line("jr jalr", register),
  register.map((code) => `andi $v0, ${code}, 15\nsys`),
  register.map((source) => `sb ${source}, patched`),
);

const condition = fc.oneof(
  line("beq bne blt ble bgt bge bgtu", register, register),
  line("beq bne", register, word),
  line("bgez bgtz blez bltz beqz", register),
);

const { block } = fc.letrec((tie) => ({
  block: fc.array(tie("statement"), { minLength: 1, maxLength: 6 }),
  statement: fc.oneof(
    { maxDepth: 3 },
    { weight: 20, arbitrary: plain },
    { weight: 1, arbitrary: risky },
    { weight: 3, arbitrary: fc.record({ skipIf: condition, body: tie("block") }) },
    { weight: 3, arbitrary: fc.record({ times: fc.integer({ min: 1, max: 12 }), body: tie("block") }) },
    { weight: 3, arbitrary: fc.record({ callee: fc.nat(FUNCTIONS - 1), how: oneOf("call bal bgezal bltzal jalr") }) },
  ),
}));

function write(blocks, isFar) {
  let labels = 0;
  const statement = (it) => {
    if (typeof it === "string") return it;
    if (it.how === "jalr") return `la $t4, f${it.callee}\njalr $t4`;
    if (it.how) return `${it.how} ${it.how.endsWith("zal") ? "$t0, " : ""}f${it.callee}`;
    const label = `l${labels++}`;
    if (it.skipIf) return `${it.skipIf}, ${label}\n${body(it.body)}\n${label}:`;
    return `pushw $s4\nli $s4, ${it.times}\n${label}: ${body(it.body)}\naddi $s4, $s4, -1\nbgtz $s4, ${label}\npopw $s4`;
  };
  const body = (statements) => statements.map(statement).join("\n");
  const [main, ...functions] = blocks.map(body);
  const frame = "enter\naddi $sp, $sp, -32";
  return `la $s1, table\nli $s3, 4\nli $a0, 32\nli $v0, 7\nsys\ncopy $s2, $v0\n${frame}\n${main}\nj finish
pool: .word 0:${isFar ? 9000 : 8}
${functions.map((text, at) => `f${at}: ${frame}\n${at === 0 ? "patched: addi $t0, $t0, 1" : ""}\n${text}\nret`).join("\n")}
finish:
.data
table: .word 1, -2, 3, table, 0x80000000
.asciiz "some text"
.space 24`;
}

export const kasmProgram = fc
  .tuple(fc.array(block, { minLength: FUNCTIONS + 1, maxLength: FUNCTIONS + 1 }), fc.boolean())
  .map(([blocks, isFar]) => write(blocks, isFar));
