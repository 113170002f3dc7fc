// Which source files go into which file of the build for Node. The first pattern to match counts.
// "start" is parsed by every process, at about a millisecond for each 18 kB, so it holds only what a
// successful load of plain fields from variables runs. It may import only functions from the others.
export const PARTS = [
  ["start", /^src\/index\.ts$/],
  ["start", /^src\/base\/(definition-error|limits|objects|platform|words)\.ts$/],
  [
    "start",
    /^src\/schema\/(errors|field|freeze|inspect|instance|mask|members|model|notes|parse|run|schema|secret|steps|t)\.ts$/,
  ],
  [
    "start",
    /^src\/schema\/types\/(address|bounds|choice|container|list|number|object|string|url|wrappers)\.ts$/,
  ],
  ["start", /^src\/sources\/(env|values)\.ts$/],
  ["start", /^src\/settings\/(base-settings|context|direct|errors|load|loader|options|scope|settings)\.ts$/],
  ["files", /^src\/sources\/|^src\/base\/(document|json)\.ts$/],
  ["types", /^src\/schema\/types\//],
  ["output", /^src\/(base|schema)\/|^src\/settings\/(explain|hints|report)[\w-]*\.ts$/],
  ["layers", /^src\/settings\//],
];
