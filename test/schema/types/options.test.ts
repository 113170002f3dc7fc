import { t } from "basesettings";
import { expect, test } from "vitest";
import { mistake } from "./support.js";

/** Calls a type as JavaScript may, with arguments that the compiler would refuse. */
const define = (name: string, ...args: unknown[]) => Reflect.apply(Reflect.get(t, name), undefined, args);
const item = t.int();

test.each(
  `string int number bigint decimal port boolean hostname ip cidr uuid email nameEmail url httpUrl postgresUrl mysqlUrl
  redisUrl amqpUrl mongoUrl datetime date time duration byteSize path bytes regexp importable`.split(/\s+/),
)("t.%s refuses an unknown option", (name) => {
  expect(mistake(() => define(name, {}))).toBe("no mistake");
  expect(mistake(() => define(name, { maximum: 1 }))).toBe("unknown_option");
});

test.each<[string, unknown]>([
  ["array", item],
  ["set", item],
  ["record", item],
  ["tuple", [item]],
])("t.%s refuses an unknown option", (name, inner) => {
  expect(mistake(() => define(name, inner, { max: 1 }))).toBe("unknown_option");
});

test.each<[string, ...unknown[]]>([
  ["int", { min: "1" }],
  ["int", { min: NaN }],
  ["int", { min: 2, max: 1 }],
  ["int", { multipleOf: 0 }],
  ["number", { gt: 2, lt: 1 }],
  ["number", { multipleOf: Infinity }],
  ["bigint", { multipleOf: 0.5 }],
  ["port", { min: 70_000 }],
  ["decimal", { max: "much" }],
  ["decimal", { min: "10", max: "9" }],
  ["decimal", { multipleOf: "-1" }],
  ["string", { minLength: -1 }],
  ["string", { minLength: 2, maxLength: 1 }],
  ["string", { pattern: "(" }],
  ["string", { pattern: "\\p{Unknown}" }],
  ["string", { pattern: {} }],
  ["string", { case: "title" }],
  ["enum", []],
  ["enum", "a", "b"],
  ["enum", [{}]],
  ["literal", undefined],
  ["literal", Symbol("a")],
  ["ip", { version: 5 }],
  ["url", { schemes: [] }],
  ["url", { schemes: {} }],
  ["url", { schemes: ["not a scheme"] }],
  ["datetime", { min: "2024-02-30" }],
  ["time", { min: "17:00", max: "09:00" }],
  ["duration", { unit: "years" }],
  ["duration", { max: "5 parsecs" }],
  ["duration", { min: "1h", max: "5m" }],
  ["byteSize", { max: "huge" }],
  ["bytes", { encoding: "latin1" }],
  ["path", { kind: "folder" }],
  ["array", item, { separator: "" }],
  ["record", item, null],
  ["lazy", item],
  ["instanceOf", {}],
  ["custom"],
])("t.%s(%o) is an invalid option", (name, ...args) => {
  expect(mistake(() => define(name, ...args))).toBe("invalid_option");
});

test.each<[string, ...unknown[]]>([
  ["array", t.int],
  ["set"],
  ["tuple", item],
  ["record", item, { keys: "string" }],
  ["union", []],
  ["union", [item, "a"]],
  ["taggedUnion", [item]],
  ["secret", { minLength: 1 }],
  ["lazy", () => undefined],
])("t.%s(%o) is given no schema", (name, ...args) => {
  expect(mistake(() => define(name, ...args))).toBe("not_a_schema");
});
