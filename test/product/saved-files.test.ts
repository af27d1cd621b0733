import { describe, expect, test } from "vitest";
import { Computer, check, load } from "../../src";
import { loadProgram } from "../../src/load/load";
import { LANGUAGES } from "../../src/load/registry";
import { diskReader } from "../../src/node/read-files";
import { examples } from "../support/examples";

const utf16 = (text) => Buffer.from(text, "utf16le");
const withComment = (text, comment, bytes) =>
  Buffer.concat([Buffer.from(`${text}${comment} `), Buffer.from(bytes), Buffer.from("\n")]);
/** Spaces inside quotes are the program's own, so lines that have quotes are left alone. */
const withSpaces = (text, space) => text.replace(/^[^"'\n]*$/gm, (line) => line.replaceAll(" ", space));

const SAVED = {
  "a byte-order mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16LE": (text) => utf16(`\ufeff${text}`),
  "UTF-16BE": (text) => utf16(`\ufeff${text}`).swap16(),
  "UTF-16 with no mark": utf16,
  CRLF: (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
  CR: (text) => Buffer.from(text.replaceAll("\n", "\r")),
  "no last newline": (text) => Buffer.from(text.trimEnd()),
  "a comment in Windows-1251": (text, comment) =>
    withComment(text, comment, [0xef, 0xf0, 0xe8, 0xe2, 0xe5, 0xf2, 0xff]),
  "a comment in Windows-1252": (text, comment) =>
    withComment(text, comment, [0x93, 0x63, 0x61, 0x66, 0xe9, 0x85, 0x94]),
  "no-break spaces": (text) => Buffer.from(withSpaces(text, "\u00a0")),
  "no-break spaces in a code page": (text) => Buffer.from(withSpaces(text, "\u00a0"), "latin1"),
};

describe.each(examples())("$name", ({ name, bytes }) => {
  const listingOf = (content) => loadProgram([{ name, content }], { readFile: diskReader() }).program.disassemble();
  const text = bytes.toString();
  const { lineComment } = LANGUAGES.find((language) => language.name === name.split(/[\\/]/)[1]).lexicon();

  test("assembles to the same program however it is saved", () => {
    const withoutComments = (listing) => listing.replace(/^!.*\n/gm, "");
    const clean = withoutComments(listingOf(bytes));
    for (const [how, save] of Object.entries(SAVED))
      expect(withoutComments(listingOf(save(text, lineComment))), how).toBe(clean);
  });
});

/** For each language: a program that prints TEXT and uses NUMBER, and a keyword in it that has a Cyrillic twin. */
const TEMPLATES = {
  karma: [
    's: string "TEXT"\nmain: lc r2 NUMBER\nla r0 s\nnext: loadr r1 r0 0\ncmpi r1 0\njeq out\nsyscall r1 105\naddi r0 1\njmp next\nout: syscall r1 0\nend main',
    "addi",
  ],
  kasm: ['.data\ns: .asciiz "TEXT"\n.text\naddi $t0, $t0, NUMBER\nla $a0, s\nli $v0, 6\nsys', "addi"],
  k: ['%include "std.k"\nentry() : s32 { n := NUMBER; print_string("TEXT"); return 0; }', "return"],
  wg: ['proc main\nset [gp0] NUMBER\noutput *"TEXT"\nend', "output"],
  keiko: ["MODULE Main 0 0\nENDHDR\nPROC MAIN 0 0 0\nCONST NUMBER\nRETURN\nEND", "CONST"],
};

describe.each(Object.entries(TEMPLATES))("in %s", (machine, [template, keyword]) => {
  const source = template.replace("TEXT", "Привет, café €").replace("NUMBER", "-1");
  const complaint = (text) => check(text, { machine })[0].text;

  test("a typographic minus and a Cyrillic letter are named", () => {
    expect(complaint(source.replace("-1", "\u22121"))).toContain("typographic minus");
    const twin = keyword.replace(/[aeoC]/, (letter) => "аеоС"["aeoC".indexOf(letter)]);
    expect(complaint(source.replace(keyword, twin))).toContain("Cyrillic");
  });

  if (template.includes("TEXT")) {
    test("curly quotes are named, and text prints as it was typed", async () => {
      expect(complaint(source.replace('"Привет, café €"', "\u201chi\u201d"))).toContain("curly quote");
      for (const content of [source, utf16(`\ufeff${source}`)]) {
        expect((await new Computer().run(load(content, { machine }))).output).toBe("Привет, café €");
      }
    });
  }
});
