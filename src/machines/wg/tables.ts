import type { StateTable } from "../../model/debug-info";
import { type Interrupts, MASKED } from "./interrupts";
import { FUNCTION_BIT, PAGE_COUNT, PAGE_WORDS, TRAP_COUNT } from "./memory-map";
import { type Pages, showPermissions } from "./pages";
import { abiHex, CLASS_COUNT, classOf, priorityOf, TRAPS } from "./traps";

/** All 256 pages, with a row for each run of them that are alike. */
export function pageTable(pages: Pages): StateTable {
  const rows: string[][] = [];
  for (let first = 0, next = 1; first < PAGE_COUNT; next++) {
    const { segment, permissions } = pages.at(first * PAGE_WORDS);
    if (next < PAGE_COUNT && pages.at(next * PAGE_WORDS).segment === segment) continue;
    const addresses = `${abiHex(first * PAGE_WORDS)}-${abiHex(next * PAGE_WORDS - 1)}`;
    rows.push([
      next - first > 1 ? `${first}-${next - 1}` : String(first),
      addresses,
      segment,
      showPermissions(permissions),
    ]);
    first = next;
  }
  return { name: "pages", columns: ["pages", "addresses", "segment", "permissions"], rows };
}

/** The traps that the ABI defines, and any other that has an entry or is in progress. */
export function trapTable(interrupts: Interrupts, nameOf: (address: number) => string | undefined): StateTable {
  const describe = (entry: bigint | undefined, code: number): string => {
    if (entry === undefined) return "unreadable";
    if (entry === 0n) return code < CLASS_COUNT ? "none" : `as class ${classOf(code)}`;
    if (entry === MASKED) return "masked";
    const address = Number(BigInt.asUintN(32, entry));
    return `${entry & FUNCTION_BIT ? "function" : "label"} ${nameOf(address) ?? abiHex(address)}`;
  };
  const rows: string[][] = [];
  for (let code = 1; code < TRAP_COUNT; code++) {
    const entry = interrupts.entry(code);
    const isInProgress = interrupts.inProgress.some(({ trap }) => trap.code === code);
    if (!TRAPS.has(code) && !isInProgress && !(entry && code >= CLASS_COUNT)) continue;
    const [name, cause] = TRAPS.get(code) ?? [];
    rows.push([
      abiHex(code),
      name ?? cause ?? "",
      String(priorityOf(code)),
      describe(entry, code),
      isInProgress ? "in progress" : "",
    ]);
  }
  return { name: "traps", columns: ["code", "name", "priority", "handler", "state"], rows };
}
