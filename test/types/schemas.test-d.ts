import type { StandardSchemaV1 } from "@standard-schema/spec";
import { type } from "arktype";
import { type Importable, type Infer, type Input, Model, type Schema, type Secret, t } from "basesettings";
import * as v from "valibot";
import { describe, expectTypeOf, test } from "vitest";
import { z } from "zod";

declare function out<F>(field: F): Infer<F>;
declare function input<F>(field: F): Input<F>;

enum Color {
  Red = "red",
  Blue = "blue",
}

describe("types", () => {
  test("text types give strings", () => {
    const texts = [
      t.string(),
      t.decimal(),
      t.hostname(),
      t.ip(),
      t.cidr(),
      t.uuid(),
      t.email(),
      t.url(),
      t.httpUrl(),
      t.postgresUrl(),
      t.mysqlUrl(),
      t.redisUrl(),
      t.amqpUrl(),
      t.mongoUrl(),
      t.date(),
      t.time(),
      t.path(),
    ] as const;
    expectTypeOf<Infer<(typeof texts)[number]>>().toEqualTypeOf<string>();
  });

  test("numeric types give numbers, and those with units also take text", () => {
    const numbers = [
      t.int(),
      t.number(),
      t.port(),
      t.duration({ max: "5m" }),
      t.byteSize({ min: "1KB" }),
    ] as const;
    expectTypeOf<Infer<(typeof numbers)[number]>>().toEqualTypeOf<number>();
    expectTypeOf(input(t.int())).toEqualTypeOf<number>();
    expectTypeOf(input(t.duration())).toEqualTypeOf<number | string>();
    expectTypeOf(input(t.byteSize())).toEqualTypeOf<number | string>();
    expectTypeOf(out(t.bigint())).toEqualTypeOf<bigint>();
  });

  test("choices keep their literal types", () => {
    expectTypeOf(out(t.boolean())).toEqualTypeOf<boolean>();
    expectTypeOf(out(t.literal("a"))).toEqualTypeOf<"a">();
    expectTypeOf(out(t.literal(null))).toEqualTypeOf<null>();
    expectTypeOf(out(t.enum(["a", 1]))).toEqualTypeOf<"a" | 1>();
    expectTypeOf(out(t.enum(Color))).toEqualTypeOf<Color>();
  });

  test("other leaves give their own classes", () => {
    expectTypeOf(out(t.datetime())).toEqualTypeOf<Date>();
    expectTypeOf(out(t.bytes())).toEqualTypeOf<Uint8Array>();
    expectTypeOf(out(t.regexp())).toEqualTypeOf<RegExp>();
    expectTypeOf(out(t.nameEmail())).toEqualTypeOf<{ name: string; email: string }>();
    expectTypeOf(out(t.importable<() => void>())).toEqualTypeOf<Importable<() => void>>();
    expectTypeOf(out(t.instanceOf(URL))).toEqualTypeOf<URL>();
    expectTypeOf(out(t.unknown())).toBeUnknown();
    expectTypeOf(out(t.custom((value) => [String(value)]))).toEqualTypeOf<string[]>();
  });

  test("wrappers follow what they wrap", () => {
    expectTypeOf(out(t.secret())).toEqualTypeOf<Secret<string>>();
    expectTypeOf(out(t.secret(t.int()))).toEqualTypeOf<Secret<number>>();
    expectTypeOf(out(t.secret(t.int().optional()))).toEqualTypeOf<Secret<number> | undefined>();
    expectTypeOf(input(t.secret())).toEqualTypeOf<string | Secret<string>>();
    expectTypeOf(out(t.json())).toBeUnknown();
    expectTypeOf(out(t.json(t.array(t.int())))).toEqualTypeOf<number[]>();
    expectTypeOf(out(t.lazy(() => t.int()))).toEqualTypeOf<number>();
  });

  test("containers follow their items", () => {
    expectTypeOf(out(t.array(t.int()))).toEqualTypeOf<number[]>();
    expectTypeOf(out(t.set(t.string()))).toEqualTypeOf<Set<string>>();
    expectTypeOf(out(t.tuple([t.string(), t.int()]))).toEqualTypeOf<[string, number]>();
    expectTypeOf(out(t.record(t.int()))).toEqualTypeOf<Record<string, number>>();
    expectTypeOf(out(t.record(t.int(), { keys: t.enum(["a", "b"]) }))).toEqualTypeOf<{
      a?: number;
      b?: number;
    }>();
  });

  test("an object's keys are optional where a value may be absent", () => {
    const schema = t.object({ a: t.int(), b: t.int().default(1), c: t.int().optional() });
    expectTypeOf(out(schema)).toEqualTypeOf<{ a: number; b: number; c?: number | undefined }>();
    expectTypeOf(input(schema)).toEqualTypeOf<{
      a: number;
      b?: number | undefined;
      c?: number | undefined;
    }>();
    expectTypeOf(input(t.object({ a: t.json().default(1) }))).toEqualTypeOf<{ a?: unknown }>();
  });

  test("unions give each branch, and narrow by their tag", () => {
    expectTypeOf(out(t.union([t.int(), t.literal("auto")]))).toEqualTypeOf<number | "auto">();
    class Disk extends Model({ kind: t.literal("disk"), path: t.path() }) {}
    const store = t
      .taggedUnion("kind", [Disk, t.object({ kind: t.literal("s3"), bucket: t.string() })])
      .parse({});
    if (store.kind === "disk") expectTypeOf(store).toEqualTypeOf<Disk>();
    else expectTypeOf(store).toEqualTypeOf<{ kind: "s3"; bucket: string }>();
  });

  test("a schema that refers to itself is named by an annotation", () => {
    type Tree = { name: string; children: Tree[] };
    const tree: Schema<Tree> = t.object({ name: t.string(), children: t.array(t.lazy(() => tree)) });
    expectTypeOf(tree.parse({}).children).toEqualTypeOf<Tree[]>();
  });

  test("a schema is also one of any wider type", () => {
    expectTypeOf(t.object({ a: t.enum(["x"]).default("x") })).toExtend<Schema<{ a: string }>>();
    expectTypeOf(t.int()).not.toExtend<Schema<string>>();
  });

  test("a wrong option does not compile", () => {
    // @ts-expect-error
    t.int({ minimum: 1 });
    // @ts-expect-error
    t.object({ a: t.string });
    // @ts-expect-error
    t.object({}, { extra: "warn" });
  });
});

describe("modifiers", () => {
  test("default, optional and nullable change what may be absent", () => {
    expectTypeOf(out(t.int().optional())).toEqualTypeOf<number | undefined>();
    expectTypeOf(out(t.int().nullable())).toEqualTypeOf<number | null>();
    expectTypeOf(out(t.int().optional().default(1))).toEqualTypeOf<number>();
    expectTypeOf(out(t.int().nullable().default(null))).toEqualTypeOf<number | null>();
    expectTypeOf(out(t.enum(["a", "b"]).default(() => "a"))).toEqualTypeOf<"a" | "b">();
  });

  test("a default has the input's type, and a group's may be partial", () => {
    const group = t.object({ host: t.string(), port: t.port() });
    group.default({ port: 1 });
    // @ts-expect-error
    group.default({ prot: 1 });
    // @ts-expect-error
    t.int().default("1");
    // @ts-expect-error
    t.enum(["a"]).default("b");
    // @ts-expect-error
    t.int().default(null);
    // @ts-expect-error
    t.string().transform(Number).default(1);
  });

  test("validators see and change the type", () => {
    t.int().check((value, ctx) => {
      expectTypeOf(value).toEqualTypeOf<number>();
      expectTypeOf(ctx.context).toBeUnknown();
    });
    const length = t.string().transform((text, ctx) => (text ? text.length : ctx.fail("empty")));
    expectTypeOf(length).toEqualTypeOf<Schema<number, string>>();
    expectTypeOf(t.int().before((value) => value)).toEqualTypeOf<Schema<number, number>>();
    expectTypeOf(t.int().before((text: string) => text.length)).toEqualTypeOf<
      Schema<number, number | string>
    >();
    expectTypeOf(out(t.int().wrap((value, next) => (value === "" ? null : next(value))))).toEqualTypeOf<
      number | null
    >();
  });

  test("the other modifiers leave the type as it is", () => {
    const schema = t
      .int()
      .strict()
      .describe("")
      .meta({ deprecated: true })
      .alias({ in: ["a", ["b", 0]], out: "c" })
      .env("A")
      .flag({ short: "a" })
      .exclude((value) => value > 1)
      .serialize((value) => value.toFixed())
      .frozen();
    expectTypeOf(schema).toEqualTypeOf<Schema<number, number>>();
  });

  test("safeParse narrows by ok", () => {
    const result = t.int().safeParse("1");
    if (result.ok) expectTypeOf(result.value).toEqualTypeOf<number>();
    else expectTypeOf(result.error.issues[0]?.code).toEqualTypeOf<string | undefined>();
    expectTypeOf(t.int().parseJson("1")).toEqualTypeOf<number>();
  });
});

describe("Standard Schema", () => {
  test("Zod, Valibot and ArkType schemas keep their types as fields", () => {
    const schema = t.object({
      zod: z.string().transform(Number),
      valibot: v.optional(v.picklist(["a", "b"]), "a"),
      ark: type({ id: "number" }),
      wrapped: t.field(z.boolean()).optional(),
    });
    expectTypeOf(out(schema)).toEqualTypeOf<{
      zod: number;
      valibot: "a" | "b";
      ark: { id: number };
      wrapped?: boolean | undefined;
    }>();
    expectTypeOf(input(schema)).toEqualTypeOf<{
      zod: string;
      valibot?: "a" | "b" | undefined;
      ark: { id: number };
      wrapped?: boolean | undefined;
    }>();
  });

  test("a branded string stays one inside a model", () => {
    type Id = string & { readonly brand: "Id" };
    const zodId = z.string().brand<"Id">();
    class Row extends Model({ own: t.custom((value) => value as Id), zod: zodId }) {}
    expectTypeOf<Row["own"]>().toEqualTypeOf<Id>();
    expectTypeOf<Row["zod"]>().toEqualTypeOf<z.infer<typeof zodId>>();
  });

  test("our schemas and classes fit the published interface", () => {
    class User extends Model({ age: t.int().default(0) }) {}
    expectTypeOf(t.duration()).toExtend<StandardSchemaV1<number | string, number>>();
    expectTypeOf<StandardSchemaV1.InferOutput<typeof User>>().toEqualTypeOf<{ readonly age: number }>();
    expectTypeOf<StandardSchemaV1.InferInput<typeof User>>().toEqualTypeOf<{ age?: number | undefined }>();
  });
});
