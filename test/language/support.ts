import { createLanguageService } from "../../src";

/** A service that has these files open, and helpers that name places by their text. */
export function editing(files, options = {}) {
  const service = createLanguageService(options);
  for (const [name, text] of Object.entries(files)) service.setText(name, text);
  /** The start of `text`, or the place in it that `|` marks. */
  const at = (file, text) => {
    const found = files[file].indexOf(text.replace("|", ""));
    if (found < 0) throw new Error(`${file} lacks ${text}`);
    const lines = files[file].slice(0, found + Math.max(0, text.indexOf("|"))).split("\n");
    return [file, { line: lines.length, column: lines.at(-1).length + 1 }];
  };
  return { service, at };
}

export const placeOf = ({ file, start }) => `${file}:${start.line}:${start.column}`;
