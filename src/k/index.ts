import type { Language } from "../model/language";
import { lexicon } from "./lexicon";
import { check, compile } from "./program";

/** `%include`, or the heading of a function: a name, its parameters, a colon and a type. */
const SIGNS =
  /^[ \t]*(?:%include[ \t]*"|(?:inline[ \t]+)?\w+[ \t]*\([^()\n]*\)[ \t]*:[ \t]*(?:[usf](?:8|16|32|64)|void|struct|union|enum)\b)/m;

const OPENING_OF_KEIKO = /^(?:[ \t]*(?:!.*)?\n)*[ \t]*MODULE[ \t]+\w/;

const k: Language = {
  name: "k",
  title: "K",
  sourceExtension: ".k",
  linksFiles: false,
  recognisesSource: (text) => SIGNS.test(text) && !OPENING_OF_KEIKO.test(text),
  assemble: ([source], context) => compile(source, context),
  check: ([source], context) => check(source, context),
  lexicon,
};

export const languages: readonly Language[] = [k];
