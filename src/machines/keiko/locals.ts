import { Address, type Image } from "./image";
import { bytesIn } from "./isa";

/** A use of the frame at an offset from bp that the text shows. */
export interface LocalUse {
  readonly offset: number;
  /** 0 if only the address is taken. */
  readonly bytes: number;
  readonly isWrite: boolean;
}

/** Enough for `LOCAL 0 / CONST n / OFFSET / LOADW`, which is how a compiler with no optimiser reaches a local. */
const LOOK_AHEAD = 4;

/** The use of a local that starts at this address, if one does. */
export function localUseAt({ code }: Image, address: number): LocalUse | undefined {
  const index = address - Address.Code;
  const { action, operand } = code[index].operation.parts[0];
  if (action === "SAVELINK") return { offset: -4, bytes: 4, isWrite: true };
  if (action !== "LOCAL") return undefined;
  let offset = operand(code[index].operands[0]);
  let addend: number | undefined;
  for (let at = index; at < Math.min(index + LOOK_AHEAD, code.length); at++) {
    const { operation, operands } = code[at];
    for (let position = at === index ? 1 : 0; position < operation.parts.length; position++) {
      const part = operation.parts[position];
      if (addend === undefined && part.action === "CONST") {
        addend = part.operand(operands[0]);
      } else if (addend !== undefined && part.action === "PLUS") {
        offset += addend;
        addend = undefined;
      } else {
        const isAccess = addend === undefined && (part.action === "LOAD" || part.action === "STORE");
        return { offset, bytes: isAccess ? bytesIn(part.type) : 0, isWrite: isAccess && part.action === "STORE" };
      }
    }
  }
  return { offset, bytes: 0, isWrite: false };
}
