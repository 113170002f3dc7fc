// Users hold generated files with `--check`, so a declaration must keep giving the same bytes.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as main from "basesettings";
import { helpText } from "basesettings/cli";
import * as writers from "basesettings/describe";
import { expect, test } from "vitest";
import { declare, generate } from "./declarations.mjs";

const files = Object.entries(generate(declare(main), { ...writers, helpText }));

test.each(files)("%s is as 0.1.0 wrote it", (name, text) => {
  expect(text).toBe(readFileSync(join(import.meta.dirname, "generated", name), "utf8"));
});
