/** The page starts this twice, so that a running machine never delays the editor, nor a slow assembly the machine. */

import { Editing } from "./language/editing";
import { Runner } from "./machine/runner";
import { expose } from "./shared/calls";

expose(self.name === "machine" ? new Runner() : new Editing());
