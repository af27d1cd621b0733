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
  const { action } = code[index].operation.parts[0];
  if (action === "SAVELINK") return { offset: -4, bytes: 4, isWrite: true };
  if (action !== "LOCAL") return undefined;
  const parts = code
    .slice(index, index + LOOK_AHEAD)
    .flatMap(({ operation, operands }) =>
      operation.parts.map((part) => ({ ...part, value: part.operand(operands[0]) })),
    );
  let offset = parts[0].value;
  let at = 1;
  for (; parts[at]?.action === "CONST" && parts[at + 1]?.action === "PLUS"; at += 2) offset += parts[at].value;
  const isWrite = parts[at]?.action === "STORE";
  return { offset, bytes: isWrite || parts[at]?.action === "LOAD" ? bytesIn(parts[at].type) : 0, isWrite };
}
