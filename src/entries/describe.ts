export { envExample } from "../describe/env-example.js";
export { type JsonSchema, type JsonSchemaOptions, jsonSchema } from "../describe/json-schema.js";
export { markdown } from "../describe/markdown.js";
