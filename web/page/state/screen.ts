/** What the user has chosen to look at. */

import type { Line } from "../../machine/places";
import { messageOf } from "../../shared/calls";
import type { NamedContent } from "../../shared/project";
import { Store } from "./store";

export const FORMATS = ["hex", "signed", "unsigned", "double"] as const;
export type Format = (typeof FORMATS)[number];

export type DialogName = "projects" | "download" | "share" | "help" | "new-file" | "rename-file";

interface Screen {
  readonly view: string;
  readonly lowerView: string;
  readonly format: Format;
  readonly stepsBy: "line" | "instruction";
  readonly dialog: DialogName | undefined;
  readonly notice: string | undefined;
  /** A built-in library that the editor shows in place of the open file. */
  readonly library: (NamedContent & { readonly content: string }) | undefined;
  /** A line for the editor to scroll to. Each request is a new object. */
  readonly revealed: (Line & { readonly takesFocus: boolean }) | undefined;
  /** The line that the user last put the cursor on, until the machine next moves. */
  readonly cursor: Line | undefined;
}

export const screen = new Store<Screen>({
  view: "code",
  lowerView: "console",
  format: "signed",
  stepsBy: "line",
  dialog: undefined,
  notice: undefined,
  library: undefined,
  revealed: undefined,
  cursor: undefined,
});

export function tell(problem: unknown): void {
  screen.set({ notice: messageOf(problem) });
}
