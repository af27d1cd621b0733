import { Fault } from "../../model/fault";
import { abiHex, priorityOf, type Raised, trapTitle } from "./traps";

/** Nearly every mistake on wg is a trap. These are the ones for which no handler can run. */

export function undeliverable(trap: Raised, inProgress: Raised): never {
  const blocker = `${trapTitle(inProgress.code)}, of priority ${priorityOf(inProgress.code)}`;
  const hint = "a handler must run `handle` before a trap of the same or a lower priority can be delivered";
  throw new Fault(
    "undeliverable-trap",
    `${trap.message}; it cannot be delivered while ${blocker}, is in progress`,
    hint,
  );
}

export function unreadableTable(trap: Raised, entry: number): never {
  const message = `${trap.message}; its handler cannot be found, since address ${abiHex(entry)} is not readable`;
  throw new Fault("bad-trap-table", message, "[err] must point to a table of 256 words");
}

export function nestedTooDeeply(limit: number): never {
  const hint = "does a handler raise its own trap again after `handle`, or leave by a jump where it should return?";
  throw new Fault("handlers-too-deep", `handlers and system calls are nested past the limit of ${limit}`, hint);
}
