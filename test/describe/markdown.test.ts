import { Settings, t } from "basesettings";
import { markdown } from "basesettings/describe";
import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";

const unpadded = (text) => text.replace(/ +\|/g, " |").replace(/\| -+ /g, "| --- ");
const lastRow = (field) =>
  unpadded(markdown(Settings({ a: field })))
    .trimEnd()
    .split("\n")
    .at(-1);

test("has a table for each group", () => {
  class App extends Settings(
    {
      port: t.port().default(8080).describe("Port to listen on"),
      db: t
        .object({ url: t.url().env("DATABASE_URL"), tls: t.object({ key: t.secret().default("hunter2") }) })
        .describe("The store"),
      id: t.uuid().default(() => expect.unreachable()),
      old: t
        .string()
        .optional()
        .describe("Unused")
        .meta({ deprecated: "use id", examples: ["x"] }),
    },
    { envPrefix: "APP_", profile: { from: "APP_ENV" } },
  ) {}
  const head = "| Setting | Variable | Type | Default | Description |\n| --- | --- | --- | --- | --- |";
  expect(unpadded(markdown(App)).replaceAll("`", "'")).toBe(`# App

The environment variable 'APP_ENV' names the profile.

${head}
| 'port' | 'APP_PORT' | port | '8080' | Port to listen on |
| 'id' | 'APP_ID' | UUID | *computed* | |
| 'old' | 'APP_OLD' | string | *not set* | **Deprecated**: use id. Unused. For example 'x' |

## db

The store

${head}
| 'db.url' | 'DATABASE_URL', 'APP_DB__URL' | URL | **required** | |

## db.tls

${head}
| 'db.tls.key' | 'APP_DB__TLS__KEY' | secret string | '**********' | |
`);
});

test("pipes, backticks and HTML stay text", () => {
  expect(lastRow(t.string().default("a|`b`").describe("<b>x</b> | [y](z) &lt;\n# *next*"))).toBe(
    "| `a` | `A` | string | a\\|\\`b\\` | &lt;b&gt;x&lt;/b&gt; \\| \\[y\\](z) &amp;lt; \\# \\*next\\* |",
  );
});

test("no text breaks out of its cell", () => {
  const awkward = fc
    .array(fc.constantFrom(..."|`\\<>\n\r *_a\u2028"), { maxLength: 6 })
    .map((parts) => parts.join(""));
  fc.assert(
    fc.property(awkward, awkward, (value, description) => {
      const row = lastRow(t.enum([value]).default(value).describe(description));
      const markup = row.replace(/\\[|`\\]|`[^`|]+`/g, "");
      expect(markup.split("|")).toHaveLength(7);
      expect(markup).not.toMatch(/[`<\r\u2028]/);
    }),
    { seed: 6, numRuns: 500 },
  );
});

test("a description under a heading starts no list or heading of its own", () => {
  const under = (description) => markdown(Settings({}, { description })).split("\n")[2];
  expect(["# a", "1. a", "---", "    a"].map(under)).toEqual(["\\# a", "1\\. a", "\\---", "a"]);
});

test.each([
  [t.duration({ unit: "s", min: "1s", max: "90m" }), "duration: 1s to 90m, a bare number is in s"],
  [t.byteSize({ max: "2MiB" }), "size: at most 2MiB"],
  [t.number({ gt: 0, lt: 1 }), "number: greater than 0, less than 1"],
  [
    t.array(t.enum(["a", "b"]), { minLength: 1, separator: ";" }),
    'list of string: at least 1 item, separated by ";", each a, b',
  ],
  [t.record(t.union([t.int(), t.boolean()])), "map of (integer or boolean)"],
  [t.json().nullable(), "JSON or null"],
  [t.secret(t.enum(["a", "b"])), "secret string"],
  [z.enum(["a", "b"]), "string: a or b"],
])("types are put into words: %#", (field, words) => {
  expect(lastRow(field).split(" | ")[2]).toBe(words);
});

test("another library's field brings its default and description", () => {
  expect(lastRow(z.int().default(3).describe("Tries"))).toBe("| `a` | `A` | integer | `3` | Tries |");
});
