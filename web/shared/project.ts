import type { Configuration } from "../../src/model/configuration";

export interface NamedContent {
  readonly name: string;
  /** Text for a source, and bytes for an executable or for data. */
  readonly content: string | Uint8Array;
}

export interface ProjectFile extends NamedContent {
  /** Line numbers. */
  readonly breakpoints: readonly number[];
}

export interface RunSettings {
  /** Empty if the files should decide. */
  readonly machine: string;
  readonly quirks: boolean;
  readonly args: string;
  readonly configuration: Configuration;
}

/** What is saved, and what a link carries. */
export interface Project {
  readonly name: string;
  /** There is at least one. */
  readonly files: readonly ProjectFile[];
  /** The name of the file in the editor. The program that it is part of is the one that runs. */
  readonly open: string;
  readonly settings: RunSettings;
}

export const DEFAULT_SETTINGS: RunSettings = { machine: "", quirks: false, args: "", configuration: {} };

export function openFileOf({ files, open }: Project): ProjectFile {
  return files.find(({ name }) => name === open) ?? files[0];
}

/** The build lists the languages for the page, which does not load them itself. */
export interface CatalogueEntry {
  readonly name: string;
  readonly title: string;
  readonly extension: string;
  /** False if an empty file with that extension would be taken for another language. */
  readonly ownsExtension: boolean;
  readonly lineComment: string;
  readonly examples: readonly Example[];
}

/** A program's files, with its own first. */
export type Example = readonly NamedContent[];
