import { existsSync, lstatSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { LANGUAGES } from "../../load/registry";
import { codeOf, reasonOf } from "../../node/errors";
import { diskReader, isInside } from "../../node/read-files";
import { quote } from "../../source/characters";
import { type FileContent, type FileReader, NO_SUCH_FILE } from "../../source/includes";
import { extensionOf, normalisePath } from "../../source/paths";
import { nearestWord } from "../../source/suggest";
import type { SubmissionFiles } from "../../tools/grade/build";
import type { Verdict } from "../../tools/grade/results";

/** The most source that one submission may have, in all of its files. */
const SOURCE_BYTES = 4 * 2 ** 20;

export interface Library {
  /** The assignment's folder. */
  readonly home: string;
  /** Files and folders, with their links resolved. */
  readonly paths: readonly string[];
}

/**
 * Opens a submission behind a fence. One that is a single file gets no folder, since its neighbours are other people's.
 * @param file The program inside a folder.
 * @param onRead Hears the resolved path of each file that is read.
 */
export function openSubmission(
  path: string,
  file: string | undefined,
  library: Library,
  onRead: (path: string) => void,
): SubmissionFiles | Verdict {
  try {
    const root = realpathSync.native(path);
    const isFolder = statSync(root).isDirectory();
    if (!isFolder && lstatSync(path).isSymbolicLink())
      return { status: "rejected", message: "the submission is a symbolic link; submit the file itself" };
    const name = isFolder ? (file ?? onlySourceIn(root)) : extname(path) === "" && file ? file : basename(path);
    if (name === undefined)
      return {
        status: "missing",
        message: "the folder must hold exactly one source file, since the assignment names no `file`",
      };
    const readOwn = withinBudget(diskReader({ within: [root], maxBytes: SOURCE_BYTES, onRead }));
    const found = readOwn(isFolder ? join(root, name) : root);
    if (found === NO_SUCH_FILE) return { status: "missing", message: missingFrom(root, name) };
    if ("failure" in found) return { status: "rejected", message: `cannot read ${name}: ${found.failure}` };
    const readShared = libraryReader(library, isFolder ? root : dirname(root), onRead);
    const read: FileReader = (wanted) => {
      if (normalisePath(wanted) === file) return found;
      // A student chooses `name`, so it must not hide a file of the library.
      const shared = readShared(wanted);
      if (shared) return shared;
      if (normalisePath(wanted) === name) return found;
      if (!isFolder) return { failure: "a submission that is one file may include only the library; submit a folder" };
      const own = resolve(root, wanted);
      return isInside(root, own) ? readOwn(own) : { failure: "it lies outside the submission and the library" };
    };
    return { main: { name, content: found.content }, read };
  } catch (error) {
    return {
      status: codeOf(error) === "ENOENT" ? "missing" : "rejected",
      message: `cannot read the submission: ${reasonOf(error)}`,
    };
  }
}

/** A library file can be named from inside the library, from the assignment's folder, or from the submission's. */
function libraryReader(
  { home, paths }: Library,
  folder: string,
  onRead: (path: string) => void,
): (wanted: string) => FileContent | undefined {
  const read = diskReader({ within: paths, onRead });
  const bases = [...paths.map((path) => (statSync(path).isDirectory() ? path : dirname(path))), home, folder];
  return (wanted) => {
    for (const base of paths.length === 0 ? [] : bases) {
      const found = read(resolve(base, wanted));
      if ("content" in found) return found;
    }
    return undefined;
  };
}

function withinBudget(read: FileReader): FileReader {
  const counted = new Set<string>();
  let bytes = 0;
  const tooLarge = { failure: `the submission is larger than the limit of ${SOURCE_BYTES / 2 ** 20} MiB in all` };
  return (path) => {
    const found = bytes > SOURCE_BYTES ? tooLarge : read(path);
    if ("content" in found && !counted.has(found.identity)) {
      counted.add(found.identity);
      bytes += found.content.length;
    }
    return bytes > SOURCE_BYTES ? tooLarge : found;
  };
}

function onlySourceIn(folder: string): string | undefined {
  const isSource = (name: string): boolean =>
    LANGUAGES.some(({ sourceExtension }) => sourceExtension === extensionOf(name));
  const sources = readdirSync(folder).filter((name) => !name.startsWith(".") && isSource(name));
  return sources.length === 1 ? sources[0] : undefined;
}

function missingFrom(folder: string, name: string): string {
  const entries = readdirSync(folder, { withFileTypes: true });
  // An archive often unpacks into a folder of its own.
  const deeper = entries.filter((entry) => entry.isDirectory()).map((entry) => `${entry.name}/${name}`);
  const nearest =
    deeper.sort().find((path) => existsSync(join(folder, path))) ??
    nearestWord(name, entries.map((entry) => entry.name).sort());
  return `there is no ${name} in the submission${nearest === undefined ? "" : `, but there is ${quote(nearest)}`}`;
}
