import { expect, test } from "vitest";
import { heading } from "./heading.ts";

test("the heading has the values of .env", () => {
  expect(heading(2)).toBe("Corner Shop: 50 items");
});
