import { decodeSource } from "../../source/decode";
import { type FileReader, NO_SUCH_FILE, type ReadFailure } from "../../source/includes";
import { entryOf } from "../../source/maps";
import { baseName, normalisePath } from "../../source/paths";

/** The files that no editor holds. */
export interface Disk {
  readonly read: FileReader;
  /** The sources that may be in one program with this file, likeliest first. */
  near(file: string): Iterable<string>;
}

export const NO_DISK: Disk = { read: () => NO_SUCH_FILE, near: () => [] };

export interface Text {
  /** The editor's own path for the file if it has it open, whichever path led to it. */
  readonly path: string;
  readonly identity: string;
  readonly content: string;
}

export type TextReader = (path: string) => Text | ReadFailure;

export function contentOf(found: Text | ReadFailure): string | undefined {
  return "content" in found ? found.content : undefined;
}

/** An editor's buffers, laid over the disk. */
export class Files {
  private readonly buffers = new Map<string, Text>();
  private readonly mentions = new Map<string, string[]>();

  constructor(private readonly disk: Disk) {}

  set(path: string, text: string): void {
    // The decoder would drop a byte-order mark and join repeated returns, which would shift the editor's positions.
    const content = text.replace(/\r\n?/g, "\n").replace(/^\ufeff/, " ");
    const found = this.buffers.get(path) ?? this.disk.read(path);
    this.buffers.set(path, { path, content, identity: "identity" in found ? found.identity : path });
  }

  close(path: string): void {
    this.buffers.delete(path);
    this.forgetDisk();
  }

  forgetDisk(): void {
    this.mentions.clear();
  }

  readonly read: TextReader = (written) => {
    const path = normalisePath(written);
    const buffer = this.buffers.get(path);
    if (buffer) return buffer;
    const found = this.disk.read(path);
    if ("failure" in found) return found;
    const { identity } = found;
    const alias = [...this.buffers.values()].find((open) => open.identity === identity);
    return alias ?? { path, identity, content: decodeSource(found.content) };
  };

  /** The other files that spell this one's name, open ones first. The disk is searched once, not at each edit. */
  mentioning(file: string): string[] {
    const name = baseName(file).toLowerCase();
    const mentions = (path: string): boolean =>
      path !== file && (contentOf(this.read(path))?.toLowerCase().includes(name) ?? false);
    const saved = entryOf(this.mentions, file, () => Array.from(this.disk.near(file), normalisePath).filter(mentions));
    return [...new Set([...[...this.buffers.keys()].filter(mentions), ...saved])];
  }

  /** The other files of the same folder. */
  beside(file: string): string[] {
    const all = new Set([...this.buffers.keys(), ...Array.from(this.disk.near(file), normalisePath)]);
    return [...all].filter((path) => path !== file && folderOf(path) === folderOf(file));
  }
}

function folderOf(path: string): string {
  return path.slice(0, path.length - baseName(path).length);
}
