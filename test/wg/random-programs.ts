import fc from "fast-check";
import { CONDITIONS, INSTRUCTIONS } from "../../src/machines/wg/isa";

const words = (text) => fc.constantFrom(...text.split(" "));
const join = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part))).map((all) => all.join(""));
const weighted = (...choices) => fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));

const register = words("[gp0] [gp1] [gp2] [gp3] [arg] [jump] [flag]");
const constant = weighted(
  [4, fc.integer({ min: -3, max: 70 }).map(String)],
  [2, words("1.5 -2.25 1e300 1e-300 0.0 -0.0 inf nan 1<<63 07FFFFFFFFFFFFFFFh 1<<32 600000")],
  [1, words('$cells $cells+1|3<<32 "text" [sp]-1 [cp] [hp] 37*4096 $memcmp [cause] [trap]')],
);
const memory = weighted(
  [6, words("*$cells *$cells+1 *[gp4]+2 *[sp]-1 *[sp]-2 *[hp]+1 *[gp4]+[counter]")],
  [1, words("*[gp0] *%P *%H+1 *3 *2048")],
);
const place = weighted([6, register], [2, memory], [2, words("%P %H")]);
const OPERANDS = { register, place, value: weighted([1, place], [1, constant]) };
const condition = weighted([4, fc.constant("")], [1, fc.constantFrom(...CONDITIONS).map((name) => `.${name}`)]);

/** Left to the patterns below, which keep a run going for longer. */
const FLOW = new Set(["jump", "transfer", "systransfer", "return", "err", "halt", "grow", "poweroff"]);

const instruction = fc.oneof(
  ...[...INSTRUCTIONS.values()]
    .filter(({ name }) => !FLOW.has(name))
    .map(({ name, roles }) => join(name, condition, ...roles.flatMap((role) => [" ", OPERANDS[role]]))),
);

const pattern = fc.oneof(
  join("push ", OPERANDS.value, "\nhpush ", OPERANDS.value),
  join("cmp ", register, " ", OPERANDS.value, "\njump", condition, " $next"),
  join("transfer", condition, " ", words("$leaf $leaf $deep $memcmp $ua_strcpy [gp5]")),
  join("ctimer ", fc.integer({ min: 1, max: 40 }).map(String), words(" \nhalt")),
  join("and [arg] 7\nsystransfer ", words("$noselfmodify $doselfmodify $rand $comstatus $fopen $fclose")),
  join(words("grow drop"), " ", words("1 2 4095 4096")),
  join("raise ", words("080h 081h 08Fh")),
  join("xor *$leaf ", words("1 2 1<<52")),
);

const block = (most) =>
  fc.array(weighted([3, instruction], [1, pattern]), { maxLength: most, size: "max" }).map((all) => all.join("\n"));
const entry = weighted(
  [6, fc.constant("$handler+$as_function")],
  [3, fc.constant("1")],
  [1, words("$recover $skip+$as_function")],
);
const entries = join(...[1, 2, 3, 4, 5, 7, 8].flatMap((code) => [`set *[err]+${code} `, entry, "\n"]));

/** A loop of random instructions, under random handlers, with the stacks near the edges of their pages. */
export const wgProgram = fc
  .record({
    entries,
    depth: words("3 4093 4095"),
    body: block(16),
    leaf: block(3),
    handler: block(1),
    period: words("0 0 23 90"),
  })
  .map(
    ({ entries, depth, body, leaf, handler, period }) => `
data cells 1 2.5 -3 "some text"
space 30
proc leaf regcall
  set [gp3] 5
  ${leaf}
next:
end
proc deep
  uadd [gp6] 1
  cmp [gp6] 5
  transfer.ltu $deep
  set [gp6] 0
end
proc handler intcall
  uadd [gp7] [jump]
  cmp [jump] $__ccnt_fired__
  ctimer.eq ${period}
  handle
  ${handler}
next:
end
proc skip intcall
  add [resume] 1
  handle
end
recover:
  handle
  jump $main.next
proc main
  ${entries}
  grow ${depth}
  hpush 1
  set [gp4] $cells
  set [gp5] $leaf
  set [counter] 20
  ctimer ${period}
again:
  ${body}
next:
  usub [counter] 1
  cmp [counter] 0
  jump.gt $again
end
`,
  );
