import { readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { LANGUAGES } from "../../src/load/registry";

/** Every example program, by its path from the repository's root. Subfolders hold libraries and deliberate mistakes. */
export function examples() {
  return LANGUAGES.flatMap(({ name, sourceExtension }) => {
    const folder = join("examples", name);
    const files = readdirSync("examples").includes(name) ? readdirSync(folder) : [];
    return files
      .filter((file) => extname(file) === sourceExtension)
      .map((file) => ({ name: join(folder, file), bytes: readFileSync(join(folder, file)) }));
  });
}
