const PAGE_SHIFT = 10;
const PAGE_WORDS = 1 << PAGE_SHIFT;

/** A sparse array of words that is cheap to save, since a page is copied only when it is next written. */
export class PagedWords {
  private pages = new Map<number, Int32Array>();
  /** The pages that no saved state shares. */
  private owned = new Map<number, Int32Array>();

  get(index: number): number {
    return this.pages.get(index >>> PAGE_SHIFT)?.[index % PAGE_WORDS] ?? 0;
  }

  set(index: number, value: number): void {
    const number = index >>> PAGE_SHIFT;
    let page = this.owned.get(number);
    if (!page) {
      page = this.pages.get(number)?.slice() ?? new Int32Array(PAGE_WORDS);
      this.pages.set(number, page);
      this.owned.set(number, page);
    }
    page[index % PAGE_WORDS] = value;
  }

  save(): () => void {
    const pages = new Map(this.pages);
    this.owned = new Map();
    return () => {
      this.pages = new Map(pages);
      this.owned = new Map();
    };
  }
}
