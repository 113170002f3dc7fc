// What can be learnt about a field that is another library's schema.
import { type Dictionary, getOwn, isObject, isThenable } from "../../base/objects.js";
import type { StandardSchema } from "../../schema/core/standard.js";

/** A foreign schema's own JSON Schema, if it offers Standard JSON Schema and can express itself in it. */
export function foreignJsonSchema(foreign: StandardSchema, side: "input" | "output"): Dictionary | undefined {
  const props: unknown = foreign["~standard"];
  const converter = isObject(props) ? props.jsonSchema : undefined;
  try {
    const convert = isObject(converter) ? converter[side] : undefined;
    const json: unknown =
      typeof convert === "function" ? convert.call(converter, { target: "draft-2020-12" }) : undefined;
    return isObject(json) ? JSON.parse(JSON.stringify(json)) : undefined;
  } catch {
    // The standard has a converter throw for what JSON Schema cannot say, such as a date.
    return undefined;
  }
}

/** What a foreign schema makes of no input. Standard Schema has no other way to tell than to try. */
export function foreignAbsence(foreign: StandardSchema): "required" | "optional" | "defaulted" {
  try {
    const result = foreign["~standard"].validate(undefined);
    if (isThenable(result)) result.then(undefined, () => {});
    if (isThenable(result) || getOwn(result, "issues") || !("value" in result)) return "required";
    return result.value === undefined ? "optional" : "defaulted";
  } catch {
    return "required";
  }
}
