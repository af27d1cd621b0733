const [NEWLINE, BACKSLASH] = [10, 92];

/**
 * Where the text that opens with the quote mark at `start` ends: after the closing mark, or else at the end of the
 * line. A backslash escapes the next character. A regular expression would run out of stack on a long text.
 */
export function endOfQuoted(text: string, start: number): { end: number; isClosed: boolean } {
  const mark = text.charCodeAt(start);
  let isEscaped = false;
  let at = start + 1;
  for (; at < text.length && text.charCodeAt(at) !== NEWLINE; at++) {
    const code = text.charCodeAt(at);
    if (code === mark && !isEscaped) return { end: at + 1, isClosed: true };
    isEscaped = code === BACKSLASH && !isEscaped;
  }
  return { end: at, isClosed: false };
}
