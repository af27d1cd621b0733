export enum Trap {
  DivisionByZero = 0x10,
  FloatDivisionByZero = 0x11,
  SignedOverflow = 0x12,
  SignedUnderflow = 0x13,
  FloatDomain = 0x14,
  FloatOverflow = 0x15,
  FloatUnderflow = 0x16,
  NoRead = 0x20,
  NoWrite = 0x21,
  NoExecute = 0x22,
  Denied = 0x23,
  WritableCode = 0x24,
  StackCrash = 0x30,
  HighStackCrash = 0x31,
  StackClear = 0x32,
  HighStackClear = 0x33,
  NullDereference = 0x34,
  CallDepth = 0x40,
  IllegalInstruction = 0x42,
  HandleNone = 0x43,
  NoPrivilege = 0x44,
  NoInput = 0x50,
  NoOutput = 0x51,
  PushCrossed = 0x60,
  HighPushCrossed = 0x61,
  TransferCrossed = 0x63,
  MainReturned = 0x64,
  PopCrossed = 0x65,
  HighPopCrossed = 0x66,
  ReturnCrossed = 0x67,
  Resume = 0x68,
  Timer = 0x70,
  CycleTimer = 0x71,
  AssertionFailed = 0x80,
  LastSoftware = 0x8f,
}

export const SYSTEM_CLASS = 6;
export const CLASS_COUNT = 16;

/** The symbol, if there is one, and the cause. */
export const TRAPS: ReadonlyMap<number, readonly [name: string | undefined, cause: string]> = new Map([
  [0, ["__no_error__", "not an error"]],
  [1, ["__iclass_math__", "the class of arithmetic traps"]],
  [2, ["__iclass_mem__", "the class of memory traps"]],
  [3, ["__iclass_stack__", "the class of stack traps"]],
  [4, ["__iclass_exec__", "the class of execution traps"]],
  [5, ["__iclass_com__", "the class of device traps"]],
  [6, ["__iclass_sys__", "the class of system traps"]],
  [7, ["__iclass_time__", "the class of timer traps"]],
  [8, ["__iclass_soft__", "the class of software traps"]],
  [Trap.DivisionByZero, ["__div_by_zero__", "an integer was divided by zero"]],
  [Trap.FloatDivisionByZero, ["__fdiv_by_zero__", "a double was divided by zero"]],
  [Trap.SignedOverflow, ["__signed_ovlf__", "a signed result is above 2^63 - 1"]],
  [Trap.SignedUnderflow, ["__signed_unfl__", "a signed result is below -2^63"]],
  [Trap.FloatDomain, ["__fpe_domain__", "a double is outside the operation's domain"]],
  [Trap.FloatOverflow, ["__fpe_ovfl__", "the result is too large for a double"]],
  [Trap.FloatUnderflow, ["__fpe_unfl__", "the result is not zero, but rounds to zero"]],
  [Trap.NoRead, ["__perm_no_read__", "a read from memory that is not mapped"]],
  [Trap.NoWrite, ["__perm_nowrite__", "a write to memory that is not writable"]],
  [Trap.NoExecute, ["__perm_no_exec__", "a jump to memory that is not executable"]],
  [Trap.Denied, ["__perm_denied__", "a jump to a privileged page, or a system call that does not exist"]],
  [Trap.WritableCode, ["__exec_nsm_v__", "a jump to writable memory after $noselfmodify"]],
  [Trap.StackCrash, ["__stack_crash__", "the data stack has no more room below the high stack"]],
  [Trap.HighStackCrash, ["__hstack_crash__", "the high stack has no more room above the data stack"]],
  [Trap.StackClear, ["__stack_clear__", "a pop from the empty data stack"]],
  [Trap.HighStackClear, ["__hstack_clear__", "a pop from the empty high stack"]],
  [Trap.NullDereference, ["__null_deref__", "a read from the 16 reserved words"]],
  [Trap.CallDepth, ["__call_depth__", "the call stack is full"]],
  [Trap.IllegalInstruction, ["__illegal_inst__", "the word is not a valid instruction"]],
  [Trap.HandleNone, ["__handle_none__", "`handle` with no trap in progress"]],
  [Trap.NoPrivilege, ["__no_privs__", "a privileged instruction outside a system call"]],
  [Trap.NoInput, ["__no_input__", "the input device has nothing to give"]],
  [Trap.NoOutput, ["__no_output__", "the output device does not accept output"]],
  [Trap.PushCrossed, [undefined, "the data stack grew into another page"]],
  [Trap.HighPushCrossed, [undefined, "the high stack grew into another page"]],
  [Trap.TransferCrossed, [undefined, "the call stack grew into another page"]],
  [Trap.MainReturned, [undefined, "a return with the call stack empty"]],
  [Trap.PopCrossed, [undefined, "the data stack left a page"]],
  [Trap.HighPopCrossed, [undefined, "the high stack left a page"]],
  [Trap.ReturnCrossed, [undefined, "the call stack left a page"]],
  [Trap.Resume, ["__resume_exec__", "a `halt` has ended"]],
  [Trap.Timer, ["__timer_fired__", "the clock timer has run out"]],
  [Trap.CycleTimer, ["__ccnt_fired__", "the cycle timer has run out"]],
  [Trap.AssertionFailed, ["__assert_fail__", "an assertion failed"]],
]);

const CLASS_PRIORITIES = [0, 1, 2, 2, 2, 1, 3, 1, 1];

export function classOf(code: number): number {
  return code < CLASS_COUNT ? code : code >> 4;
}

export function priorityOf(code: number): number {
  return CLASS_PRIORITIES[classOf(code)] ?? 0;
}

/** Hexadecimal as the ABI writes it: `02Ah`. */
export function abiHex(value: number | bigint): string {
  return `0${value.toString(16).toUpperCase().padStart(2, "0")}h`;
}

/** What `lookup` gives. */
export function trapName(code: number): string {
  return TRAPS.get(code)?.[0] ?? abiHex(code);
}

export function trapTitle(code: number): string {
  const name = TRAPS.get(code)?.[0];
  return `trap ${abiHex(code)}${name ? ` ($${name})` : ""}`;
}

/** A trap on its way to the handler. Services throw it, before they have changed anything. */
export class Raised {
  /**
   * @param address The address involved, for `[cause]`.
   * @param detail Words that say more than the trap's usual cause.
   */
  constructor(
    readonly code: number,
    readonly address = 0,
    private readonly detail?: string,
  ) {}

  get message(): string {
    return `${trapTitle(this.code)}: ${this.detail ?? TRAPS.get(this.code)?.[1] ?? "raised by the program"}`;
  }
}
