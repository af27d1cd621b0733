/** Orrery's library. It runs in Node and in browsers; docs/library.md is its manual. */

export { Computer, type Run, type RunOptions, type RunResult } from "./library/computer";
export * from "./library/debugging";
export { type Diagnostic, ProgramError } from "./library/diagnostic";
export * from "./library/editing";
export { check, type LoadOptions, load, type Program } from "./library/program";
export type { Configuration } from "./model/configuration";
export type { FaultReport, Location } from "./tools/run/report";
