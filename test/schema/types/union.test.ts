import { Model, type Schema, Settings, t } from "basesettings";
import { describe, expect, test } from "vitest";
import { keeps, messages, mistake, problems, reads, refuses } from "./support.js";

describe("t.union", () => {
  describe("prefers an exact match, and then the first conversion", () => {
    keeps(t.union([t.int(), t.string()]), ["1", 1]);
    keeps(t.union([t.boolean(), t.int()]), [1, true]);
    reads(t.union([t.boolean(), t.int()]), [
      ["1", true],
      ["2", 2],
    ]);
    keeps(t.union([t.array(t.int()), t.array(t.string())]), [["1"], [1]]);
  });

  describe("prefers the branch that uses more of the input", () => {
    const small = t.object({ a: t.int() });
    reads(t.union([small, t.object({ a: t.int(), b: t.int() })]), [
      [
        { a: 1, b: "2" },
        { a: 1, b: 2 },
      ],
    ]);
    keeps(t.union([small, t.record(t.int())]), [{ a: 1, b: 2 }]);
  });

  test("a failure is one issue that says what each branch wanted", () => {
    const schema = t.object({ workers: t.union([t.int({ min: 1 }), t.literal("auto")]) });
    expect(problems(schema, { workers: 0 })).toEqual(["workers: union_no_match"]);
    expect(messages(schema, { workers: 0 })).toEqual([
      'fits no alternative: (must be at least 1) or (expected "auto"), got 0',
    ]);
  });

  test("the issue names models and the fields that were wrong", () => {
    class Disk extends Model({ path: t.string() }) {}
    class Bucket extends Model({ name: t.string(), size: t.int() }) {}
    expect(messages(t.union([Disk, Bucket]), { size: "x" })).toEqual([
      "fits no alternative: (Disk: path: required) or (Bucket: name: required; size: expected a whole number), got an object",
    ]);
  });

  test("the input is masked if any branch is a secret", () => {
    const result = t.union([t.int(), t.secret(t.string({ minLength: 20 }))]).safeParse("hunter2");
    expect(JSON.stringify(result)).toContain("union_no_match");
    expect(JSON.stringify(result)).not.toContain("hunter2");
  });

  test("text from a variable goes to the branch that can read it", () => {
    const App = Settings({ value: t.union([t.int(), t.literal("auto"), t.array(t.int())]) });
    const values = ["4", "AUTO", "[4]", "4,5"].map((VALUE) => App.load({}, { env: { VALUE } }).value);
    expect(values).toEqual([4, "auto", [4], [4, 5]]);
  });

  describe("that is recursive", () => {
    const nested = (leaf: unknown) => Array.from({ length: 16 }).reduce((of) => ({ op: "not", of }), leaf);
    const counted = () => {
      const count = { reads: 0 };
      const leaf = t.int().before((value) => {
        count.reads++;
        return value;
      });
      const of = t.lazy<unknown>(() => schema);
      const schema: Schema = t.union([
        leaf,
        t.object({ op: t.literal("neg"), of }),
        t.object({ op: t.literal("not"), of }),
      ]);
      return { schema, count };
    };

    test("does not double its work at each level", () => {
      const { schema, count } = counted();
      expect(schema.parse(nested("1"))).toEqual(nested(1));
      expect(count.reads).toBeLessThan(100);
    });

    test("does not double its work in lists either", () => {
      let reads = 0;
      const item = t.lazy<unknown>(() => schema).check(() => ++reads);
      const schema: Schema = t.union([t.int(), t.array(item), t.set(item)]);
      const input = Array.from({ length: 16 }).reduce((inner) => [inner], 1);
      expect(schema.parse(input)).toEqual(input);
      expect(reads).toBeLessThan(100);
    });

    test("fails with one short issue", () => {
      const [message, ...others] = messages(counted().schema, nested("x"));
      expect(others).toEqual([]);
      expect(message.length).toBeLessThan(1000);
    });
  });
});

describe("t.taggedUnion", () => {
  class Disk extends Model({ kind: t.literal("disk"), path: t.string() }) {}
  const bucket = t.object({ kind: t.enum(["s3", "gcs"]), size: t.int() });
  const storage = t.taggedUnion("kind", [Disk, bucket]);

  test("goes straight to the variant with the tag", () => {
    expect(storage.parse({ kind: "disk", path: "a" })).toBeInstanceOf(Disk);
    expect(storage.parse({ kind: "GCS", size: "1" })).toEqual({ kind: "gcs", size: 1 });
  });

  refuses(storage, {
    "size: int_parsing": [{ kind: "s3", size: "x" }],
    union_tag_invalid: [{ kind: "tape" }, { kind: null }, { kind: {} }],
    union_tag_not_found: [{ path: "a" }],
    model_type: ["disk", [], null],
  });

  test("an unknown tag is answered with the known ones", () => {
    expect(messages(storage, { kind: "tape" })).toEqual([
      'expected "kind" to be "disk", "s3" or "gcs", got "tape"',
    ]);
  });

  test("a tag may be a number, have an alias or have a default", () => {
    const versions = t.taggedUnion("version", [
      t.object({ version: t.literal(1).default(1).alias("v") }),
      t.object({ version: t.literal(2).alias("v") }),
    ]);
    expect([versions.parse({ v: "2" }), versions.parse({})]).toEqual([{ version: 2 }, { version: 1 }]);
  });

  test("a variant may be another tagged union", () => {
    const inner = t.taggedUnion(
      "tier",
      ["hot", "cold"].map((tier) => t.object({ kind: t.literal("blob"), tier: t.literal(tier) })),
    );
    expect(t.taggedUnion("kind", [Disk, inner]).parse({ kind: "blob", tier: "cold" })).toEqual({
      kind: "blob",
      tier: "cold",
    });
  });

  test("each variant needs a tag of its own", () => {
    expect(mistake(() => t.taggedUnion("kind", [Disk, t.object({ kind: t.string() })]))).toBe("missing_tag");
    expect(mistake(() => t.taggedUnion("kind", [Disk, t.int()]))).toBe("missing_tag");
    expect(mistake(() => t.taggedUnion("kind", [bucket, t.object({ kind: t.literal("s3") })]))).toBe(
      "duplicate_tag",
    );
  });
});
