import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeSource, decodeText, encodeText } from "../../src/source/decode";
import { checkProperty } from "../support/properties";

const TEXT = "main: lc r0 1 # привет\nend main\n";
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
  ["UTF-16LE with a mark", utf16(`\ufeff${TEXT}`)],
  ["UTF-16BE with a mark", utf16(`\ufeff${TEXT}`).swap16()],
  ["UTF-16LE with none", utf16(TEXT)],
  ["UTF-16BE with none", utf16(TEXT).swap16()],
  ["CRLF", Buffer.from(TEXT.replaceAll("\n", "\r\n"))],
  ["CR", Buffer.from(TEXT.replaceAll("\n", "\r"))],
])("%s reads as the clean text", (_, bytes) => {
  expect(decodeSource(bytes)).toBe(TEXT);
});

test("bytes in any code page come back as they were", () => {
  checkProperty(
    fc.property(fc.uint8Array(), (bytes) => {
      expect(encodeText(decodeText(bytes))).toEqual(bytes);
    }),
    300,
  );
});
