import type { Member } from "../members.js";
import type { Run } from "../run.js";

/** Warns that a deprecated field was set, if it is one. */
export function warnIfDeprecated({ key, schema }: Member, run: Run): void {
  const deprecated = schema.modifiers.meta?.deprecated;
  if (!deprecated) return;
  const message = deprecated === true ? "is deprecated" : `is deprecated: ${deprecated}`;
  run.warnings.push({ code: "deprecated", path: [...run.path, key], message });
}
