import { t } from "basesettings";
import { expect, test } from "vitest";

test("a missing field names the aliases that it is read from", () => {
  const schema = t.object({ userName: t.string().alias({ in: ["user", ["names", 0]] }) });
  expect(schema.safeParse({ userName: "a" }).error?.issues).toEqual([
    { code: "missing", path: ["userName"], message: "required", hint: "give it as user or names[0]" },
  ]);
});

test("a getter that throws is an issue, which does not repeat the error", () => {
  class Row {
    get id() {
      throw new Error("hunter2");
    }
  }
  const { error } = t.object({ id: t.int() }, { fromAttributes: true }).safeParse(new Row());
  expect(error?.issues).toMatchObject([{ code: "value_error", path: ["id"] }]);
  expect(error?.message).not.toContain("hunter2");
});
