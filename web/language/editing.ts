import { identify } from "../../src/load/identify";
import { withoutExtension } from "../../src/source/paths";
import type { Problem, Token } from "../../src/tools/language/answers";
import { Service } from "../../src/tools/language/service";
import { assemble } from "../shared/assemble";
import type { NamedContent, Project } from "../shared/project";

/** What is known of the program that the open file is part of. */
export interface Checked {
  /** Absent for an executable. */
  readonly language: string | undefined;
  /** The files to load, in the order of linking. */
  readonly roots: readonly string[];
  readonly problems: readonly Problem[];
}

export type Product = "executable" | "disassembly" | "assembly";

const FOLDER_OF_LIBRARIES = "/built in/";

/** The language service over one project, and the files that can be made from it. */
export class Editing extends Service {
  private names: readonly string[] = [];
  private main = "";

  check(project: Project): Checked {
    const sources = project.files.flatMap(({ name, content }) =>
      typeof content === "string" ? { name, content } : [],
    );
    for (const name of this.names) if (!sources.some((source) => source.name === name)) this.close(name);
    this.names = sources.map(({ name }) => name);
    this.configure(project.settings);
    for (const { name, content } of sources) this.setText(name, content);
    const main = this.chooseMain(project);
    this.main = main;
    return { language: this.languageOf(main)?.name, roots: this.rootsOf(main), problems: this.problems(main) };
  }

  /** @param builtInText Given if the file is a built-in library. */
  tokensBetween(file: string, firstLine: number, lastLine: number, builtInText?: string): Token[] {
    const path = builtInText === undefined ? file : FOLDER_OF_LIBRARIES + file;
    if (builtInText !== undefined) this.setText(path, builtInText);
    return this.tokens(path).filter(({ line }) => line >= firstLine && line <= lastLine);
  }

  make(project: Project, product: Product): NamedContent[] {
    const program = assemble(project, this.check(project).roots);
    const { machine, compiled } = program;
    const stem = withoutExtension(program.name);
    if (product === "assembly" && compiled)
      return [{ name: stem + machine.sourceExtension, content: compiled.assembly.file.text }];
    if (product !== "executable")
      return [{ name: `${stem}-disassembled${machine.sourceExtension}`, content: program.disassemble() }];
    const { bytes, companions = new Map<string, Uint8Array>() } = program.toExecutable();
    const parts = [[machine.executableExtension, bytes] as const, ...companions];
    return parts.map(([extension, content]) => ({ name: stem + extension, content }));
  }

  /** Looking at another file of the same program, or at a file of data, does not change which program is meant. */
  private chooseMain({ files, open }: Project): string {
    const programs = (name: string): boolean => files.some((file) => file.name === name && isProgram(file));
    if (programs(this.main) && this.filesOf(this.main).includes(open)) return this.rootsOf(this.main).at(-1) ?? open;
    if (this.languageOf(open) || programs(open)) return this.rootsOf(open).at(-1) ?? open;
    return [this.main, ...files.map(({ name }) => name)].find(programs) ?? open;
  }
}

function isProgram(file: NamedContent): boolean {
  try {
    identify(file, undefined);
    return true;
  } catch {
    return false;
  }
}
