/** Files to and from the user's own disk. */

import { decodeSource, encodeText, looksBinary } from "../../../src/source/decode";
import { baseName } from "../../../src/source/paths";
import type { NamedContent } from "../../shared/project";

const MOST_MEBIBYTES = 16;
const MOST_FILES = 200;

export function download({ name, content }: NamedContent): void {
  const bytes = new Uint8Array(typeof content === "string" ? encodeText(content) : content);
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: baseName(name) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export async function readChosen(file: File, name = file.name): Promise<NamedContent> {
  if (file.size > MOST_MEBIBYTES * 2 ** 20)
    throw new Error(`${name} is larger than the limit of ${MOST_MEBIBYTES} MiB.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const text = decodeSource(bytes);
  // An executable with no signature may pass for UTF-16, and then it is full of control characters.
  const isBinary = looksBinary(text) || /[^\P{Cc}\s]/u.test(text.slice(0, 64));
  return { name, content: isBinary ? bytes : text };
}

/** A folder's files keep their paths, so that includes still work. */
export async function readDropped({ items }: DataTransfer): Promise<NamedContent[]> {
  const dropped = Array.from(items, (item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const files: NamedContent[] = [];
  const walk = async (folder: FileSystemDirectoryEntry, prefix: string): Promise<void> => {
    for await (const entry of entriesOf(folder)) {
      if (files.length >= MOST_FILES) throw new Error(`The folder holds more than the limit of ${MOST_FILES} files.`);
      if (entry.isDirectory) await walk(entry as FileSystemDirectoryEntry, `${prefix}${entry.name}/`);
      else files.push(await readChosen(await fileOf(entry as FileSystemFileEntry), prefix + entry.name));
    }
  };
  for (const { entry, file } of dropped) {
    if (entry?.isDirectory) await walk(entry as FileSystemDirectoryEntry, `${entry.name}/`);
    else if (file) files.push(await readChosen(file));
  }
  return files;
}

function fileOf(entry: FileSystemFileEntry): Promise<File> {
  return new Promise((resolve, reject) => entry.file(resolve, reject));
}

async function* entriesOf(folder: FileSystemDirectoryEntry): AsyncGenerator<FileSystemEntry> {
  const reader = folder.createReader();
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return;
    yield* batch.filter(({ name }) => !name.startsWith("."));
  }
}
