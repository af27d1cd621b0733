import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

const FOLDERS = ["ir", "engine"].map((name) => resolve(import.meta.dirname, "../../src", name));

function readEnums() {
  const members = new Map();
  const files = FOLDERS.flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
  for (const file of files.filter((name) => name.endsWith(".ts"))) {
    const text = readFileSync(file, "utf8").replace(/\/\*[\s\S]*?\*\/|\/\/.*/g, "");
    for (const [, name, body] of text.matchAll(/export enum (\w+) \{([^}]*)\}/g)) {
      let next = 0;
      for (const [, member, value] of body.matchAll(/(\w+)(?: = (\w+))?,/g)) {
        next = Number(value ?? next);
        members.set(`${name}.${member}`, next++);
      }
    }
  }
  return members;
}

/**
 * The build inlines enums, but Vitest loads each file by itself and makes every use a lookup, which slows the
 * interpreter many times over. This inlines them in the engine.
 */
export function inlineEngineEnums() {
  const members = readEnums();
  return {
    name: "inline-engine-enums",
    enforce: "post",
    transform(code, id) {
      if (!FOLDERS.some((folder) => resolve(id).startsWith(folder))) return undefined;
      return {
        code: code.replace(/\b[A-Z]\w*\.\w+/g, (use) => String(members.get(use) ?? use).padEnd(use.length)),
        map: null,
      };
    },
  };
}
