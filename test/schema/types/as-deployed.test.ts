// Forms that deployment tools and database drivers write.
import { join } from "node:path";
import { t } from "basesettings";
import { describe, expect, test } from "vitest";
import { load } from "../../settings/loading.js";
import { keeps, reads, refuses } from "./support.js";

describe("an integer as Helm writes it", () => {
  reads(t.int(), [
    ["2.097152e+06", 2097152],
    ["1e+06", 1e6],
    ["-1.5e+07", -15e6],
  ]);
  reads(t.byteSize(), [["1.048576e+06", 1048576]]);
  refuses(t.int(), { int_parsing: ["1.0000005e+06", "1e+19", "1e3"] });
});

describe("libpq's URIs", () => {
  keeps(t.postgresUrl(), [
    "postgres://db:/shop",
    "postgresql://app@",
    "postgresql://a:,b:5433/shop",
    "postgresql://%40socket/shop",
    "postgresql://[::1]:/shop",
  ]);
});

describe("SQL Server's properties", () => {
  keeps(t.url(), ["sqlserver://db:1433;database=shop", "sqlserver://db\\main;user id=app;password={a@b/c}"]);
  refuses(t.url(), { url_parsing: ["sqlserver://db:99999;database=shop"] });
});

test('t.path({ from: "baseDir" }) ignores which file set it', () => {
  const fields = { near: t.path(), far: t.path({ from: "baseDir" }) };
  const { value, baseDir } = load(fields, {}, { files: { "etc/a.json": { near: "x", far: "x" } } });
  expect(value).toEqual({ near: join(baseDir, "etc/x"), far: join(baseDir, "x") });
});
