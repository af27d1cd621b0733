import fc from "fast-check";
import { expect, test } from "vitest";
import { checkProperty } from "../support/properties";
import { expectSurvived, mutants } from "./mutations";

test("no damaged source or executable crashes a parser, a loader or a machine", () => {
  const fates = new Set();
  checkProperty(
    fc.property(mutants(), (mutant) => void fates.add(expectSurvived(mutant))),
    500,
  );
  expect([...fates].sort()).toEqual(["ran", "rejected"]);
});
