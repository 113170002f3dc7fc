import { t } from "basesettings";
import { expect, test } from "vitest";

test("a decimal keeps its digits when its field is read from an alias", () => {
  const schema = t.object({ price: t.decimal().alias("p") });
  expect(schema.parseJson('{"p": 0.10000000000000000001}')).toEqual({ price: "0.10000000000000000001" });
  expect(schema.parseJson('{"p": 19.90, "price": 1}')).toEqual({ price: "19.90" });
});
