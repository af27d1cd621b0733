import type { Editing } from "../../language/editing";
import type { Runner } from "../../machine/runner";
import { connect } from "../../shared/calls";
import { tell } from "./screen";

function start(name: string): Worker {
  const worker = new Worker("worker.js", { name });
  worker.onerror = () => tell("A part of the workbench did not start. Reload the page to try again.");
  return worker;
}

export const language = connect<Editing>(start("language"));
export const machine = connect<Runner>(start("machine"));
