// Which source files go into which file of the build for Node. The first pattern to match counts.
// "start" is parsed by every process, at about a millisecond for each 18 kB, so it holds only what a
// successful load of common fields from variables runs. It may import only functions from the others.
const files = (folder, names) => new RegExp(`^src/${folder}/(?:${names.split(" ").join("|")})\\.ts$`);

export const PARTS = [
  ["start", /^src\/index\.ts$/],
  ["start", files("base", "definition-error objects platform words")],
  [
    "start",
    files(
      "schema",
      "absence errors field freeze instance mask members model notes parse print-hooks run schema secret steps t",
    ),
  ],
  [
    "start",
    files(
      "schema/types",
      "address bounds choice container duration format hostname ip-bytes list number object secret string url",
    ),
  ],
  ["start", files("sources", "env values")],
  ["start", files("settings", "base-settings context direct errors load loader options scope settings")],
  ["start", files("base", "limits")],
  ["files", /^src\/sources\//],
  ["json", files("base", "document json")],
  ["json", files("schema", "json-text")],
  ["validators", files("schema", "computed inherit inspect mutable read-member standard-field validators")],
  ["types", /^src\/schema\/types\//],
  ["reports", files("schema", "issues mask-messages render secret-texts")],
  ["reports", files("base", "depth nearest text")],
  ["dumps", /^src\/schema\//],
  ["layers", /^src\/settings\//],
];
