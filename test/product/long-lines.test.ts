import { describe, expect, test } from "vitest";
import { check, createLanguageService } from "../../src";
import { LANGUAGES } from "../../src/load/registry";

const REFUSAL = "this line is longer than the limit of 4000000 characters";
const overlong = `\n"${"a".repeat(9_000_000)}"\n`;

describe.each(LANGUAGES.map(({ name }) => name))("%s", (machine) => {
  test("a line past the limit is refused at its place", () => {
    expect(check(overlong, { machine })).toMatchObject([{ line: 2, message: REFUSAL }]);
  });

  test("an editor shows the refusal, and goes without highlighting", () => {
    const service = createLanguageService({ machine });
    service.setText("main", overlong);
    expect(service.problems("main")).toMatchObject([{ message: REFUSAL }]);
    expect(service.tokens("main")).toEqual([]);
  });
});

test("an included file has the same limit", () => {
  const files = { "long.krm": overlong };
  expect(check("include long.krm\n", { machine: "karma", files })).toMatchObject([
    { file: "long.krm", message: REFUSAL },
  ]);
});
