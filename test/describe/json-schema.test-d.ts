import type { StandardJSONSchemaV1, StandardSchemaV1 } from "@standard-schema/spec";
import { Model, Settings, t } from "basesettings";
import { envExample, jsonSchema } from "basesettings/describe";
import { expectTypeOf, test } from "vitest";

test("a JSON Schema is a Standard Schema and a Standard JSON Schema, of the same types", () => {
  const json = jsonSchema(t.duration());
  expectTypeOf(json).toExtend<StandardJSONSchemaV1<number | string, number>>();
  expectTypeOf<StandardSchemaV1.InferOutput<typeof json>>().toEqualTypeOf<number>();
});

test("only settings have variables", () => {
  const Dev = Settings({ stage: t.literal("dev") });
  expectTypeOf(envExample(Settings.oneOf("stage", [Dev]))).toBeString();
  // @ts-expect-error a model has no variables
  envExample(Model({}));
});
