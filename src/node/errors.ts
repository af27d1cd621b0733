/** The operating system refused something. */
export class FileError extends Error {
  constructor(
    readonly action: "read" | "write",
    readonly path: string,
    readonly reason: string,
  ) {
    super(`cannot ${action} ${path}: ${reason}`);
    this.name = "FileError";
  }
}

/** Whoever was reading our output has gone. */
export class ClosedPipe extends Error {}

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "a part of its path is not a folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be larger than is allowed",
  ELOOP: "its symbolic links form a loop",
  ENAMETOOLONG: "its name is too long",
  EMFILE: "too many files are open",
  ERR_INVALID_ARG_VALUE: "its name is not valid",
};

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Completes "cannot read FILE: ...". */
export function reasonOf(error: unknown): string {
  if (error instanceof FileError) return error.reason;
  return REASONS[codeOf(error) ?? ""] ?? (error instanceof Error ? error.message : String(error));
}
