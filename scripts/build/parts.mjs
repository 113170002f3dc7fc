// Which source files go into which file of the build for Node. The first pattern to match counts.
// "start" is parsed by every process, at about a millisecond for each 18 kB, so it holds only what a
// successful load of common fields from variables runs. Loading the first other part takes about 2 ms.
const files = (folder, names) => new RegExp(`^src/${folder}/(?:${names.split(" ").join("|")})\\.ts$`);

export const PARTS = [
  ["start", /^src\/index\.ts$/],
  ["start", files("base", "check-options definition-error upper-snake")],
  [
    "start",
    files("schema", "absence check-names class-keys errors field freeze instance mask members model notes"),
  ],
  ["start", files("schema", "print-hooks run schema secret steps t")],
  [
    "start",
    files("schema/types", "address boolean bounds choice container duration format hostname ipv4 list"),
  ],
  ["start", files("schema/types", "number object secret string url")],
  ["start", files("sources", "env init read-hook")],
  [
    "start",
    files(
      "settings",
      "base-settings collected context direct direct-table errors load loader options settings",
    ),
  ],
  ["files", /^src\/sources\//],
  ["files", files("base", "document json paths")],
  ["files", files("settings", "direct-tree")],
  ["support", /^src\/base\//],
  [
    "support",
    files(
      "schema",
      "aliases computed derive fill-from-new inherit inspect json-text modifiers mutable parse read-member",
    ),
  ],
  ["support", files("settings", "steps")],
  ["validators", files("schema", "standard-field validators")],
  ["validators", files("schema/types", "deprecated object-input")],
  [
    "forms",
    files("schema/types", "duration-text ip-bytes loose-choice multiple-of number-text pattern url-syntax"),
  ],
  ["types", /^src\/schema\/types\//],
  ["reports", files("schema", "issues mask-messages render secret-texts")],
  ["dumps", /^src\/schema\//],
  [
    "origins",
    files(
      "settings",
      "explain explain-entries hints host locate one-of report secret-values source-errors tags typos",
    ),
  ],
  ["layers", /^src\/settings\//],
];

/** Small files with no state. Each part has its own copy of what it uses of them. */
export const COPIED = /^src\/(?:base\/(?:depth|limits|objects|platform)|settings\/scope)\.ts$/;

/** By entry point: files with no state of which it has a copy of its own, so that it needs no part. */
export const INLINED = { dotenv: /^src\/(?:base\/paths|sources\/(?:locate|missing|read-file))\.ts$/ };
