import { Ajv2020 } from "ajv/dist/2020.js";
import formats from "ajv-formats";

// In its default strict mode, Ajv refuses unknown keywords and formats. Only its advice on tuples is off.
const ajv = new Ajv2020({ strictTuples: false, strictTypes: true });
formats.default(ajv);

/** Ajv's validator for a schema. Throws unless the schema survives JSON and passes the 2020-12 meta-schema. */
export function compile(schema: object) {
  return ajv.compile(JSON.parse(JSON.stringify(schema)));
}
