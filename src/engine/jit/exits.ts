import type { I32, Register, Value } from "../../ir/value";
import { CALL_STACK, Control } from "../state";
import type { Frame, Node } from "./graph";
import type { Knowledge } from "./knowledge";
import { exitWord, LEFT, Reason } from "./runtime";
import { type Callee, fixedPlace, type Procedure, type Statement } from "./ssa";

/** The ways out of a region. Each leaves in memory exactly the state that the interpreter would have. */
export class Exits {
  constructor(
    private readonly procedure: Procedure,
    private readonly regionNumber: number,
    private readonly root: Node,
  ) {}

  /** Leaves before an instruction, for the interpreter to run it. */
  interpret(at: Knowledge, node: Node): Statement[] {
    return this.leave(at, node.frame, this.procedure.values.i32(node.site.address), Reason.Interpret);
  }

  miss(at: Knowledge, node: Node): Statement[] {
    return this.leave(at, node.frame, this.procedure.values.i32(node.site.address), Reason.Interpret, true);
  }

  /** @param missed Whether it is because the region guessed wrong. */
  leave(at: Knowledge, frame: Frame, target: I32, reason: Reason, missed = false): Statement[] {
    const word = exitWord(reason, frame.depth, missed ? this.regionNumber : 0);
    return at.writeBacks().concat(this.position(frame, target), this.control(Control.Reason, word), this.left());
  }

  /** The guest returns from the region's own frame. */
  return(at: Knowledge, target: I32): Statement[] {
    return [...at.writeBacks(), { kind: "leave", value: target }];
  }

  /** Goes before the region's first instruction if it makes calls, so that deep recursion cannot overflow the host. */
  checkRoom(at: Knowledge): Statement {
    const { values } = this.procedure;
    const body = this.leave(at, this.root.frame, values.i32(this.root.site.address), Reason.Unwind);
    return { kind: "unlikely", condition: values.lt(this.roomLeft(), 0), body };
  }

  /** Calls another region. The path goes on only if the guest comes back to the next instruction. */
  call(at: Knowledge, { site, frame }: Node, target: I32, callee: Callee): void {
    const { values } = this.procedure;
    this.forgetAll(at, frame);
    const calleeFrame = { caller: frame, call: site, entry: 0, depth: frame.depth + 1 };
    for (const write of this.callSites(calleeFrame)) at.add(write);
    const result = values.opaque("i32");
    at.add({ kind: "invoke", callee, values: [this.depthIn(calleeFrame), this.roomLeft(), target], result });
    const expected = values.i32(site.next);
    const finish = [result, expected, this.depthIn(frame), this.roomLeft(), values.i32(site.mode)];
    at.add({ kind: "unlikely", condition: values.ne(result, expected), body: this.invokeOrLeave("finish", finish) });
  }

  /** After a call, tests that a register holds what the convention promises, and goes on with that value. */
  expect(at: Knowledge, { site, frame }: Node, register: Register<"i32">, value: I32): void {
    const { values } = this.procedure;
    const body = this.leave(at, frame, values.i32(site.next), Reason.Jump, true);
    at.add({ kind: "unlikely", condition: values.ne(at.get(register), value), body });
    at.registers.set(register.offset, { value, dirty: false });
  }

  /** Has the interpreter run one instruction, without giving up this frame or its callers'. */
  serve(at: Knowledge, { site, frame }: Node): void {
    this.forgetAll(at, frame);
    const statements = [
      ...this.position(frame, this.procedure.values.i32(site.address)),
      this.control(Control.Depth, this.depthIn(frame)),
      ...this.invokeOrLeave("serve", []),
    ];
    for (const statement of statements) at.add(statement);
  }

  private forgetAll(at: Knowledge, frame: Frame): void {
    at.release();
    at.doubt(frame, () => true);
  }

  private invokeOrLeave(callee: Callee, values: Value[]): Statement[] {
    const result = this.procedure.values.opaque("i32");
    return [
      { kind: "invoke", callee, values, result },
      { kind: "unlikely", condition: this.procedure.values.not(result), body: [this.left()] },
    ];
  }

  private position(frame: Frame, pc: I32): Statement[] {
    return [...this.callSites(frame), this.control(Control.Pc, pc)];
  }

  /** Inlined calls reach the guest's call stack only when somebody could look. */
  private callSites({ caller, call, depth }: Frame): Statement[] {
    if (!caller || !call) return [];
    const { values } = this.procedure;
    const place = { pointer: values.shl(this.procedure.depth, 2), offset: CALL_STACK + 4 * (depth - 1) };
    return [...this.callSites(caller), { kind: "write", value: values.i32(call.address), place, bytes: 4 }];
  }

  private depthIn(frame: Frame): I32 {
    return this.procedure.values.add(this.procedure.depth, frame.depth);
  }

  private roomLeft(): I32 {
    return this.procedure.values.sub(this.procedure.room, this.procedure.frameBytes);
  }

  private control(slot: Control, value: I32 | number): Statement {
    return { kind: "write", value: this.procedure.values.of("i32", value), place: fixedPlace(slot * 4), bytes: 4 };
  }

  private left(): Statement {
    return { kind: "leave", value: this.procedure.values.i32(LEFT) };
  }
}
