/** Paths as text, for code that also runs in a browser. Either slash parts folders; results use `/`. */

export function isAbsolutePath(path: string): boolean {
  return /^([A-Za-z]:)?[\\/]/.test(path);
}

export function baseName(path: string): string {
  return path.slice(path.search(/[^\\/]*$/));
}

/** With its dot and in lower case, or empty. */
export function extensionOf(path: string): string {
  return /(?<=.)\.[^.]*$/.exec(baseName(path))?.[0].toLowerCase() ?? "";
}

export function withoutExtension(path: string): string {
  return path.slice(0, path.length - extensionOf(path).length);
}

/** Drops `.`, and each `..` that has a folder before it. */
export function normalisePath(path: string): string {
  const root = /^([A-Za-z]:)?[\\/]/.exec(path)?.[0] ?? "";
  const parts: string[] = [];
  for (const part of path.slice(root.length).split(/[\\/]/)) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== "" && part !== ".") parts.push(part);
  }
  return root.replace("\\", "/") + parts.join("/");
}

/** The path of `relative` as seen from the folder that holds `file`. */
export function pathBeside(file: string, relative: string): string {
  if (isAbsolutePath(relative)) return normalisePath(relative);
  return normalisePath(file.slice(0, file.length - baseName(file).length) + relative);
}
