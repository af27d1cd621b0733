import type { Keyword, Language, Lexicon } from "../../model/language";
import { entryOf } from "../../source/maps";

const LEXEME_KINDS = ["comment", "string", "number", "word"] as const;

export interface Lexeme {
  readonly kind: (typeof LEXEME_KINDS)[number];
  readonly start: number;
  readonly end: number;
}

const vocabularies = new Map<Language, Vocabulary>();

/** A language's lexicon, made ready for use. */
export class Vocabulary {
  private readonly keywords = new Map<string, Keyword>();

  static of(language: Language): Vocabulary {
    return entryOf(vocabularies, language, () => new Vocabulary(language.lexicon()));
  }

  private constructor(readonly lexicon: Lexicon) {
    for (const keyword of lexicon.keywords) entryOf(this.keywords, this.fold(keyword.text), () => keyword);
  }

  keyword(word: string): Keyword | undefined {
    return this.keywords.get(this.fold(word));
  }

  /** Splits any text, however broken. Spaces and punctuation are left out. */
  split(text: string): Lexeme[] {
    const lexemes: Lexeme[] = [];
    for (let at = 0; at < text.length; ) {
      const lexeme = text.charCodeAt(at) > 32 ? this.lexemeAt(text, at) : undefined;
      if (lexeme) lexemes.push(lexeme);
      at = lexeme?.end ?? at + 1;
    }
    return lexemes;
  }

  private lexemeAt(text: string, start: number): Lexeme | undefined {
    for (const kind of LEXEME_KINDS) {
      const pattern = this.lexicon[kind];
      pattern.lastIndex = start;
      if (pattern.test(text) && pattern.lastIndex > start) return { kind, start, end: pattern.lastIndex };
    }
    return undefined;
  }

  private fold(word: string): string {
    return this.lexicon.ignoresKeywordCase ? word.toLowerCase() : word;
  }
}
