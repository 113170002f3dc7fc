// The Standard Schema interface, version 1 (https://standardschema.dev), which is meant to be
// declared by each library rather than depended on.

import type { Inline } from "../../base/inline.js";
import { isObject } from "../../base/objects.js";

/** What a Standard Schema's `validate` gives. */
export type StandardResult<Out> = Inline<
  | { readonly value: Out; readonly issues?: undefined }
  | {
      readonly issues: readonly {
        readonly message: string;
        readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
      }[];
    }
>;

/** The `~standard` property of a Standard Schema. */
export type StandardProps<Out = unknown, In = unknown> = Inline<{
  readonly version: 1;
  readonly vendor: string;
  readonly validate: (value: unknown) => StandardResult<Out> | Promise<StandardResult<Out>>;
  readonly types?: { readonly input: In; readonly output: Out } | undefined;
}>;

/** A schema of any library that implements Standard Schema. */
export interface StandardSchema<Out = unknown, In = unknown> {
  readonly "~standard": StandardProps<Out, In>;
}

/** Whether a value implements Standard Schema. */
export function isStandardSchema(value: unknown): value is StandardSchema {
  return (isObject(value) || typeof value === "function") && "~standard" in value;
}
