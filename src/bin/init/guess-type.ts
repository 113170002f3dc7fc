// Picks the type of a scalar. A type other than a string is picked only if it gives back every value as written.
import { toUpperSnake } from "../../base/names.js";
import type { Schema } from "../../schema/core/schema.js";
import * as t from "../../schema/t.js";
import { maskUrls } from "../../secrets/mask.js";
import type { Sample } from "./field.js";
import { isSecretName, isSecretValue } from "./secrets.js";

/** The name of a function of `t`, and whether `t.secret` goes around it. */
export interface Guess {
  type: keyof typeof t;
  isSecret: boolean;
}

interface Rule {
  type: keyof typeof t;
  schema: () => Schema;
  /** Whether a field of this name may have the type. */
  suits?: (name: string) => boolean;
}

/** Digits under such a name are not a quantity: they may start with a zero, or gain a letter. */
const LABEL =
  /(?:^|_)(?:IDS?|SID|ZIP|CODE|PHONE|TEL|NUMBER|VERSION|TAG|SHA|NAME|USER|USERNAME|ACCOUNT|PREFIX|SUFFIX|RELEASE|PORTS)$/;
/** `1` under such a name may be `0.5` elsewhere. */
const FRACTION = /(?:^|_)(?:RATE|RATIO|FACTOR|PERCENT|PERCENTAGE|THRESHOLD|TEMPERATURE|MULTIPLIER)$/;
/** One address under such a name may be several elsewhere. */
const PLURAL = /(?:URLS|URIS|ORIGINS?|HOSTS|ENDPOINTS|SERVERS|BROKERS|NODES)$/;

const isSingular = (name: string): boolean => !PLURAL.test(name);
const isQuantity = (name: string): boolean => !LABEL.test(name) && !isSecretName(name);

/** The first that fits is taken. */
const RULES: readonly Rule[] = [
  { type: "boolean", schema: t.boolean },
  { type: "port", schema: t.port, suits: (name) => /(?:^|_|PG)PORT$/.test(name) },
  { type: "int", schema: t.int, suits: (name) => isQuantity(name) && !FRACTION.test(name) },
  { type: "number", schema: t.number, suits: isQuantity },
  { type: "httpUrl", schema: t.httpUrl, suits: isSingular },
  { type: "postgresUrl", schema: t.postgresUrl, suits: isSingular },
  { type: "mysqlUrl", schema: t.mysqlUrl, suits: isSingular },
  { type: "redisUrl", schema: t.redisUrl, suits: isSingular },
  { type: "amqpUrl", schema: t.amqpUrl, suits: isSingular },
  { type: "mongoUrl", schema: t.mongoUrl, suits: isSingular },
  { type: "url", schema: t.url, suits: (name) => /UR[LI]$/.test(name) },
  { type: "email", schema: t.email, suits: (name) => /(?:^|_)EMAIL$/.test(name) },
];

function givesBack(schema: Schema, { value, isText }: Sample): boolean {
  const result = schema.safeParse(value);
  if (!result.ok) return false;
  if (!isText) return result.value === value;
  const text = String(value);
  return String(result.value) === (typeof result.value === "boolean" ? text.toLowerCase() : text);
}

/** For values that a config file has typed, whatever their name. */
function typeOfData(samples: readonly Sample[]): keyof typeof t {
  const all = (test: (value: unknown) => boolean): boolean => samples.every(({ value }) => test(value));
  if (all((value) => typeof value === "string")) return "string";
  if (all(Number.isSafeInteger)) return "int";
  if (all(Number.isFinite)) return "number";
  return all((value) => typeof value === "bigint" || Number.isSafeInteger(value)) ? "bigint" : "unknown";
}

/** The type for the values that were found under a name, which is a path joined by underscores. */
export function guessType(path: string, samples: readonly Sample[]): Guess {
  const name = toUpperSnake(path);
  const given = samples.filter(({ value, isText }) => value !== null && !(isText && value === ""));
  const fits = ({ schema, suits }: Rule): boolean =>
    given.length > 0 && suits?.(name) !== false && given.every((sample) => givesBack(schema(), sample));
  const type = RULES.find(fits)?.type ?? typeOfData(given);
  const texts = given.flatMap(({ value }) => (typeof value === "string" ? [value] : []));
  const hasCredentials = (text: string): boolean => type === "string" && maskUrls(text) !== text;
  // A secret would take white space for "not set", and lose it.
  const canBeSecret = type !== "boolean" && !texts.some((text) => /^\s+$/.test(text));
  const isSecret =
    isSecretName(name) || texts.some((text) => isSecretValue(text, name) || hasCredentials(text));
  return { type, isSecret: canBeSecret && isSecret };
}
