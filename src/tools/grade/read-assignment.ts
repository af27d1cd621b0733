import { resolveBlocks } from "../../load/configure";
import { languageNamed, languageOf } from "../../load/identify";
import { diagnose } from "../../load/load";
import { LANGUAGES, MACHINES } from "../../load/registry";
import { UsageError } from "../../load/usage-error";
import type { Configuration } from "../../model/configuration";
import type { Language } from "../../model/language";
import { quote } from "../../source/characters";
import { decodeSource, encodeText } from "../../source/decode";
import { type FileReader, NO_SUCH_FILE } from "../../source/includes";
import { baseName, extensionOf, isAbsolutePath, normalisePath, pathBeside, withoutExtension } from "../../source/paths";
import { SourceFile } from "../../source/source-file";
import { type Assignment, type Case, type CaseLimits, DEFAULT_LIMITS, type TestDriver } from "./assignment";
import { AssignmentText, type KeyPath } from "./assignment-text";
import type { WrittenAssignment, WrittenCase } from "./schema";

/** The teacher's files. Paths come joined to the assignment's folder. */
export interface TeacherFiles {
  readonly read: FileReader;
  /** For a `stdout-file`, which recording may replace. */
  readonly readExpected: FileReader;
  /** Why this file or folder cannot be a library, if it cannot. */
  refuseLibrary(path: string): string | undefined;
}

/**
 * Throws a `Rejection` that has every mistake, each with its line.
 * @param isRecording Whether the expected results are about to be filled in, and so may be absent.
 */
export function readAssignment(source: SourceFile, files: TeacherFiles, isRecording = false): Assignment {
  const text = new AssignmentText(source);
  const assignment = new AssignmentReader(text, text.parse(), files, isRecording).read();
  text.diagnostics.rejectOnErrors();
  return assignment;
}

class AssignmentReader {
  private readonly caseNames = new Set<string>();

  constructor(
    private readonly text: AssignmentText,
    private readonly written: WrittenAssignment,
    private readonly files: TeacherFiles,
    private readonly isRecording: boolean,
  ) {}

  read(): Assignment {
    const { name, machine, quirks = false, check = false, cases } = this.written;
    const language = machine === undefined ? undefined : this.attempt(["machine"], () => languageNamed(machine));
    const file = this.file();
    const limits = { ...DEFAULT_LIMITS, ...this.written.limits } as CaseLimits;
    return {
      name: name ?? withoutExtension(baseName(this.text.source.name)),
      file,
      machine,
      quirks,
      check,
      limits,
      configuration: this.configuration(
        language ?? LANGUAGES.find((it) => it.sourceExtension === extensionOf(file ?? "")),
      ),
      driver: this.driver(file, language),
      library: this.library(),
      cases: cases.map((written, index) => this.case(written, ["cases", index], limits)),
    };
  }

  private file(): string | undefined {
    if (this.written.file === undefined) return undefined;
    const file = normalisePath(this.written.file);
    if (file === "" || isAbsolutePath(file) || file.split("/")[0] === "..")
      this.text.error(["file"], "`file` must be a path inside a submission's folder");
    return file;
  }

  private configuration(language: Language | undefined): Configuration {
    const written = this.written.configuration ?? {};
    const names = (list: string | string[] | undefined): string[] =>
      [list ?? []].flat().map((name) => name.toLowerCase());
    const parts = {
      preset: { preset: written.preset },
      "block-write": { blockWrite: names(written["block-write"]) },
      "block-access": { blockAccess: names(written["block-access"]) },
      "max-stack": { maxStack: written["max-stack"] },
    };
    const machine = MACHINES.find((known) => (language ? known === language : known.configurable));
    for (const [key, part] of Object.entries(parts)) {
      if (machine) this.attempt(["configuration", key], () => resolveBlocks(machine, [part]));
      else if (key in written)
        this.text.error(["configuration", key], `${language?.title} has no execution configuration`);
    }
    return Object.assign({}, ...Object.values(parts));
  }

  private driver(file: string | undefined, chosen: Language | undefined): TestDriver | undefined {
    const { driver: path } = this.written;
    const content = path === undefined ? undefined : this.contentAt(["driver"], path);
    if (path === undefined || !content) return undefined;
    const driver = { name: baseName(path), content };
    const language = chosen ?? languageOf(new SourceFile(driver.name, content));
    const refuse = (message: string, hint: string): undefined => void this.text.error(["driver"], message, { hint });
    if (!language) return refuse("cannot tell which machine the driver is for", "add `machine`");
    if (file === undefined) return refuse("a driver needs `file`", "that is the name that it knows the submission by");
    if (file === driver.name)
      return refuse("the driver has the same name as the submission's file", "rename the driver");
    const isLinked = !includes(driver, language, file);
    if (isLinked && !language.linksFiles)
      return refuse("the driver does not include the submission", `make it include ${quote(file)}`);
    return { ...driver, isLinked };
  }

  private library(): string[] {
    const paths = [this.written.library ?? []].flat();
    for (const [index, path] of paths.entries()) {
      const refusal = this.files.refuseLibrary(pathBeside(this.text.source.name, path));
      if (refusal) this.text.error(["library", index], `${quote(path)} cannot be the library: ${refusal}`);
    }
    return paths;
  }

  private case(written: WrittenCase, path: KeyPath, limits: CaseLimits): Case {
    const { name, points = 1, hidden = false, args = [], files = {}, exit = 0 } = written;
    if (this.caseNames.has(name)) this.text.error([...path, "name"], `there is a case named ${quote(name)} already`);
    this.caseNames.add(name);
    if ((written.stdout ?? written["stdout-file"] ?? written.exit) === undefined && !this.isRecording) {
      const hint = "give it `stdout`, `stdout-file` or `exit`, or fill them in from a model solution with --record";
      this.text.error(path, `the case ${quote(name)} expects nothing`, { hint });
    }
    const stdin = this.stream(written, path, "stdin");
    const stdout = this.stream(written, path, "stdout");
    return {
      name,
      points,
      hidden,
      args,
      exit,
      stdin: stdin?.bytes ?? new Uint8Array(),
      stdout: stdout?.bytes,
      stdoutAsSaved: stdout?.asSaved,
      stdoutFile: written["stdout-file"],
      files: new Map(Object.entries(files).map(([file, text]) => [normalisePath(file), encodeText(text)])),
      compare: written.compare ?? this.written.compare ?? "exact",
      limits: { ...limits, ...written.limits } as CaseLimits,
    };
  }

  private stream(written: WrittenCase, path: KeyPath, key: "stdin" | "stdout"): CaseStream | undefined {
    const [inline, file] = [written[key], written[`${key}-file`]];
    if (file === undefined) return inline === undefined ? undefined : { bytes: encodeText(inline) };
    const filePath = [...path, `${key}-file`];
    if (inline !== undefined) this.text.error(filePath, `a case cannot have both \`${key}\` and \`${key}-file\``);
    const content = this.contentAt(filePath, file, key === "stdout");
    return content && decodeCaseFile(content);
  }

  private contentAt(path: KeyPath, file: string, isExpected = false): Uint8Array | undefined {
    const found = this.files[isExpected ? "readExpected" : "read"](pathBeside(this.text.source.name, file));
    if ("content" in found) return typeof found.content === "string" ? encodeText(found.content) : found.content;
    const mayBeAbsent = isExpected && this.isRecording;
    if (!(mayBeAbsent && found === NO_SUCH_FILE)) this.text.error(path, `cannot read ${quote(file)}: ${found.failure}`);
    return undefined;
  }

  private attempt<Result>(path: KeyPath, action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      this.text.error(path, error.message, { hint: error.hint });
      return undefined;
    }
  }
}

interface CaseStream {
  readonly bytes: Uint8Array;
  readonly asSaved?: Uint8Array | undefined;
}

/** Text is decoded as a source is, so that an editor's line ends and byte-order mark change no marks. */
function decodeCaseFile(saved: Uint8Array): CaseStream {
  const text = decodeSource(saved);
  // Data with zero bytes can pass for UTF-16, so here that needs its mark.
  const isMarked = [0xfffe, 0xfeff].includes(saved[0] * 256 + saved[1]);
  const isText = (isMarked || !saved.includes(0)) && !/[^\P{Cc}\t\n]|\ufffd/u.test(text);
  return isText ? { bytes: encodeText(text), asSaved: saved } : { bytes: saved };
}

/** Only the language's own assembler knows how it spells an include, so it is given empty files and watched. */
function includes(driver: { name: string; content: Uint8Array }, language: Language, file: string): boolean {
  const asked = new Set<string>();
  const readFile: FileReader = (path) => {
    asked.add(normalisePath(path));
    return { content: "", identity: path };
  };
  diagnose([driver], { machine: language.name, readFile });
  return asked.has(file);
}
