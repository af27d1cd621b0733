import { describe, expect, test } from "vitest";
import { lineOf } from "../../src/source/source-file";
import { start } from "../support/execution";
import { addressesOf, kasm } from "./support";

function findingsOf(body, quirks = false) {
  const program = kasm(`jal f\nj end\nf: ${body}\nend:`, { quirks });
  const { execution } = start(program, { quirks });
  const line = (address) => lineOf(program.sourceMap.spanAt(address));
  const found = [];
  const report = ({ code, address, notes = [] }) =>
    found.push(`${code} ${[{ address }, ...notes].map((it) => line(it.address))}`);
  execution.setObserver(execution.system.checkRules(report).conventions);
  execution.run(40);
  return [...new Set(found)];
}

describe("calling conventions", () => {
  test.each([
    ["enter\npushw $s0\nli $s0, 1\nli $t9, 1\npopw $s0\nret", []],
    ["copy $t0, $ra\njal g\njr $t0\ng: jr $ra", []],
    ["li $s3, 1\njr $ra", ["changed-saved-register 4,3,1"]],
    ["enter\njal g\nret\ng: li $s0, 1\njr $ra", ["changed-saved-register 7,6,4"]],
    ["pushw $t0\njr $ra", ["unbalanced-stack 4,3,1"]],
    ["jal g\njr $ra\ng: jr $ra", ["bad-return 4,3,1", "bad-return 4"]],
  ])("%j", (body, findings) => expect(findingsOf(body)).toEqual(findings));

  test("with quirks, the saved registers are the original's", () => {
    expect(findingsOf("li $t8, 1\nli $s0, 1\njr $ra", true)).toEqual(["changed-saved-register 5,4,1"]);
  });
});

describe("stack slots", () => {
  function slotsAtHere(source) {
    const program = kasm(source);
    const { execution } = start(program);
    execution.setBreakpoints([addressesOf(program).here]);
    expect(execution.run(1000).kind).toBe("breakpoint");
    return execution.system.stackSlots(12).map(({ level, role }) => `${level} ${role}`);
  }

  test.each([1, 9000])("frames made by `enter` and by hand, %i words into the text", (gap) => {
    const source = `pushw $zero\nla $t0, f\njalr $t0\nj here\n.word 0x40000000:${gap}
      f: enter\npushw $s0\nli $t1, 2\nagain: pushw $t1\naddi $t1, $t1, -1\nbgtz $t1, again\njal g\nret
      g: beqz $zero, on\njr $ra\non: addi $sp, $sp, -12\nsw $ra, 0($sp)\nsw $a1, 4($sp)\nhere: nop`;
    expect(slotsAtHere(source)).toEqual([
      ...["0 return address", "0 argument 2", "0 local"],
      ...["1 local", "1 local", "1 saved $s0", "1 saved $fp", "1 return address"],
      "2 local",
    ]);
  });

  test("a stack pointer outside memory gives no slots", () => {
    expect(slotsAtHere("li $sp, 0x60000001\njal here\nhere: nop")).toEqual([]);
  });
});
