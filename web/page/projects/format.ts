/** A project as JSON, which is how it is both saved and shared. */

import * as v from "valibot";
import type { Project } from "../../shared/project";

const VERSION = 1;

const names = v.optional(v.array(v.string()));
const counts = v.pipe(v.number(), v.integer(), v.minValue(0));

const STORED = v.object({
  name: v.string(),
  files: v.pipe(
    v.array(
      v.object({
        name: v.pipe(v.string(), v.nonEmpty()),
        content: v.union([v.string(), v.object({ base64: v.string() })]),
        breakpoints: v.array(counts),
      }),
    ),
    v.nonEmpty(),
    v.check((files) => new Set(files.map(({ name }) => name)).size === files.length),
  ),
  open: v.string(),
  settings: v.object({
    machine: v.string(),
    quirks: v.boolean(),
    args: v.string(),
    configuration: v.object({
      preset: v.optional(v.string()),
      blockWrite: names,
      blockAccess: names,
      maxStack: v.optional(counts),
    }),
  }),
});

export class NewerFormat extends Error {}

export function toJson(project: Project): string {
  return JSON.stringify({ version: VERSION, ...project }, (_, value) =>
    value instanceof Uint8Array ? { base64: toBase64(value) } : value,
  );
}

/** Throws if the text is no project. */
export function fromJson(json: string): Project {
  const data: unknown = JSON.parse(json);
  if (v.parse(v.object({ version: v.number() }), data).version !== VERSION) throw new NewerFormat();
  const stored = v.parse(STORED, data);
  const files = stored.files.map(({ content, ...file }) => ({
    ...file,
    content: typeof content === "string" ? content.replace(/\r\n?/g, "\n") : fromBase64(content.base64),
  }));
  return { ...stored, files, open: (files.find(({ name }) => name === stored.open) ?? files[0]).name };
}

/** In the alphabet that is safe in a URL. */
export function toBase64(bytes: Uint8Array): string {
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (character) => character.charCodeAt(0));
}
