/** Programs that several tests share. The tests name their lines by number. */

/** Reads n, and prints n + ... + 1. */
export const SUM = `total: uint32 0
main:
    syscall r0 100
    lc r1 0

loop:
    add r1 r0 0
    store r1 total
    subi r0 1
    cmpi r0 0
    jg loop
    syscall r1 102
    syscall r0 0
end main
`;

/** Exits with 60. */
export const K_LIST = `enum Mood { CALM, BUSY = 5 };
struct Node { value : s32; next : struct Node*; };
mood : enum Mood = BUSY;

total(node : struct Node*) : s32 {
  sum : s32 = 0;
  while (node != nullptr) {
    sum += node->value;
    node = node->next;
  }
  return sum;
}

entry() : s32 {
  nodes : struct Node[3];
  name : u8[8] = "list";
  half : f32 = 0.1f;
  for (i : s32 = 0; i < 3; i++) {
    nodes[i].value = 10 * (i + 1);
    nodes[i].next = i < 2 ? &nodes[i + 1] : nullptr;
  }
  result := total(nodes);
  return result;
}
`;
