import { expect, test } from "vitest";
import { repository, tsc } from "./project.js";

test("the runtime infers what types.check.ts says", () => {
  const options = ["--ignoreConfig", "--noEmit", "--strict", "--noUncheckedIndexedAccess", "--skipLibCheck"];
  const target = ["--module", "nodenext", "--target", "es2022", "--types", "node"];
  expect(tsc(repository, ...options, ...target, "test/runtime/types.check.ts")).toBe("");
});
