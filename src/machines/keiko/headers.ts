import { quote } from "../../source/characters";
import type { Diagnostics, Place } from "../../source/diagnostics";
import { type Span, textOf } from "../../source/source-file";
import { didYouMean } from "../../source/suggest";
import type { Literals } from "./operands";
import type { Item } from "./parse";

export const LIBRARY_MODULE = "Lib";

const USUAL_HEADER = "a file starts with `MODULE Main 0 0`, `IMPORT Lib 0` and `ENDHDR`";

/** Reads the modules' headers, and checks their imports. */
export class Headers {
  /** In link order. */
  readonly stamps = new Map<string, number>();
  module = "";
  private state: "before" | "inside" | "after" = "before";
  /** An import that took the built-in library. */
  private builtInImport: Span | undefined;

  constructor(
    private readonly diagnostics: Diagnostics,
    private readonly literals: Literals,
  ) {}

  /** False if the item is no part of a header. */
  take({ kind, span, operands }: Item): boolean {
    if (kind === "MODULE") {
      this.open(span, operands);
      return true;
    }
    if (kind !== "IMPORT" && kind !== "PRIM" && kind !== "ENDHDR") {
      this.expectBody(span);
      return false;
    }
    if (this.state !== "inside") {
      this.diagnostics.error(span, `${quote(kind)} can stand only in a module's header`, { hint: USUAL_HEADER });
    } else if (kind === "IMPORT") {
      this.import(operands[0], operands[1]);
    }
    if (kind === "ENDHDR") this.state = "after";
    return true;
  }

  endFile(place: Place): void {
    this.expectBody(place);
    this.state = "before";
  }

  private open(span: Span, [name, stamp, lines]: readonly Span[]): void {
    if (this.state === "inside") this.expectBody(span);
    this.state = "inside";
    this.module = textOf(name);
    this.stamps.set(this.module, this.literals.integer(stamp));
    this.literals.integer(lines);
    if (this.module !== LIBRARY_MODULE || !this.builtInImport) return;
    this.diagnostics.error(this.builtInImport, `the module ${quote(LIBRARY_MODULE)} is imported before it is linked`, {
      hint: `put ${span.file.name} first on the command line`,
    });
  }

  private import(nameSpan: Span, stampSpan: Span): void {
    const name = textOf(nameSpan);
    const isBuiltIn = name === LIBRARY_MODULE && !this.stamps.has(name);
    if (isBuiltIn) this.builtInImport ??= nameSpan;
    const [stamp, wanted] = [isBuiltIn ? 0 : this.stamps.get(name), this.literals.integer(stampSpan)];
    if (stamp === undefined && name !== "") {
      const hint = didYouMean(name, [LIBRARY_MODULE, ...this.stamps.keys()]);
      this.diagnostics.error(nameSpan, `there is no module ${quote(name)} before this one`, {
        hint: hint ?? "give its file earlier on the command line",
      });
    } else if (stamp !== undefined && stamp !== wanted) {
      this.diagnostics.error(stampSpan, `the module ${quote(name)} has the stamp ${stamp}, not ${wanted}`);
    }
  }

  private expectBody(place: Place): void {
    if (this.state === "after") return;
    const message =
      this.state === "before" ? "the `MODULE` header is missing" : "the header has no `ENDHDR` before here";
    this.diagnostics.error(place, message, { hint: USUAL_HEADER });
    this.state = "after";
  }
}
