import { inspect } from "node:util";
import {
  copy,
  dump,
  dumpJson,
  env,
  explain,
  Model,
  redactor,
  reveal,
  Secret,
  Settings,
  t,
} from "basesettings";
import fc from "fast-check";
import { expect, test } from "vitest";

const MARKER = "zq7marker4xk";
const show = (value) => inspect(value, { depth: null, showHidden: true, maxStringLength: null });
const reversed = (text) => [...text].reverse().join("");
/** All the text in a value, secret or not. */
const clear = (value) => JSON.stringify(reveal(value), (_, part) => (part instanceof Set ? [...part] : part));

/** A field, with what a plain source and a secret source give for it. */
const secretLeaf = fc.constantFrom(
  { schema: t.secret(), open: MARKER },
  { schema: t.secret(t.array(t.string())), open: [MARKER] },
  { schema: t.string(), hidden: MARKER },
  { schema: t.json(), hidden: JSON.stringify({ deep: [MARKER] }) },
  { schema: t.unknown(), hidden: { deep: [MARKER] } },
  { schema: t.custom((value) => ({ deep: [reversed(value)] })), hidden: MARKER },
);
const credentialLeaf = fc
  .constantFrom(
    `postgres://app:${MARKER}@db/app`,
    `https://files.example.test/a?sig=${MARKER}`,
    `redis://${MARKER}@cache`,
    `AccountName=a;AccountKey=${MARKER}`,
  )
  .map((open) => ({ schema: t.string(), open, isCredential: true }));

const within = (inner, schema, place) => ({
  ...inner,
  schema,
  open: place(inner.open, true),
  hidden: inner.hidden === undefined ? undefined : place(inner.hidden, false),
});
const asField = (value, isOpen) => (isOpen ? { a: value, n: 1 } : { a: value });
const asIs = (value) => value;
const asItem = (value) => (value === undefined ? undefined : [value]);
/** Only the text of a credential can be followed. Anything else is followed whatever is made of it. */
const remake = (inner, value) => {
  const text = clear(value).replaceAll(reversed(MARKER), MARKER);
  return inner.isCredential ? text.match(MARKER)[0] : reversed(text);
};

const WRAPPERS = [
  (inner) => within(inner, t.object({ a: inner.schema, n: t.int() }), asField),
  (inner) => within(inner, t.field(Model({ a: inner.schema, n: t.int() })), asField),
  (inner) =>
    within(inner, t.record(inner.schema), (value) => (value === undefined ? undefined : { k: value })),
  (inner) => within(inner, t.union([t.boolean(), inner.schema]), asIs),
  (inner) => within(inner, inner.schema.optional(), asIs),
  (inner) =>
    within(
      inner,
      t.lazy(() => inner.schema),
      asIs,
    ),
  (inner) =>
    within(inner, t.taggedUnion("n", [t.object({ a: inner.schema, n: t.literal(1).default(1) })]), asField),
  (inner) =>
    within(
      inner,
      inner.schema.transform((value) => remake(inner, value)),
      asIs,
    ),
  (inner) =>
    within(
      inner,
      inner.schema.transform((value) => ({ made: [remake(inner, value)], value })),
      asIs,
    ),
  (inner) =>
    within(
      inner,
      inner.schema.wrap((value, next) => [remake(inner, next(value))]),
      asIs,
    ),
  (inner) => {
    const sibling = t
      .string()
      .default("")
      .transform((_, ctx) => ({ made: remake(inner, ctx.data.a) }));
    return within(inner, t.object({ a: inner.schema, sibling, n: t.int() }), asField);
  },
  (inner) => {
    const defaults = { derived: (s) => [remake(inner, s.a)] };
    return within(
      inner,
      t.object({ derived: t.array(t.string()), a: inner.schema, n: t.int() }, { defaults }),
      asField,
    );
  },
  (inner) => {
    class WithGetter extends Model({ a: inner.schema, n: t.int() }) {
      static computed = { made: t.string() };
      get made() {
        return remake(inner, this.a);
      }
    }
    return within(inner, t.field(WithGetter), asField);
  },
  // One source gives all of a list.
  ...[t.array, t.set, (item) => t.tuple([item])].map(
    (list) => (inner) =>
      inner.open !== undefined && inner.hidden !== undefined
        ? inner
        : within(inner, list(inner.schema), asItem),
  ),
];

const fields = fc
  .tuple(fc.oneof(secretLeaf, credentialLeaf), fc.array(fc.nat(WRAPPERS.length - 1), { maxLength: 4 }))
  .map(([leaf, picks]) => picks.reduce((inner, pick) => WRAPPERS[pick](inner), leaf));

function* objectsIn(value) {
  if (typeof value !== "object" || value === null || value instanceof Secret) return;
  yield value;
  for (const part of value instanceof Set ? value : Object.values(value)) yield* objectsIn(part);
}

const viewsOf = (settings) =>
  [...objectsIn(settings)].flatMap((part) => [
    show(part),
    JSON.stringify(part),
    show(dump(part)),
    dumpJson(part),
  ]);

function messageOf(action) {
  try {
    action();
  } catch (error) {
    return show(error) + JSON.stringify(error);
  }
  throw new Error("did not throw");
}

test("no output of any operation holds a secret, or what was made from one", () => {
  const leak = new RegExp(`${MARKER}|${reversed(MARKER)}`);
  fc.assert(
    fc.property(fields, ({ schema, open, hidden }) => {
      const sources = [
        { name: "vault", secret: true, read: () => ({ tree: hidden === undefined ? {} : { v: hidden } }) },
        { name: "file", read: () => ({ tree: open === undefined ? {} : { v: open } }) },
        env(),
      ];
      const warnings = [];
      const check = (s, ctx) => (s.isBad ? ctx.fail(clear(s)) : ctx.warn(clear(s)));
      const App = Settings({ v: schema, isBad: t.boolean().default(false) }, { sources, check });
      const load = (variables) =>
        App.load({}, { env: variables, onWarning: (warning) => warnings.push(warning) });
      const settings = load({});
      expect(clear(settings)).toMatch(leak);
      const Quiet = Settings(App.fields, { sources });
      const outputs = [
        ...viewsOf(settings),
        ...viewsOf(copy(Quiet.load({}, { env: {} }), { isBad: true })),
        show(explain(settings)),
        String(explain(settings)),
        redactor(settings)(clear(settings)),
        messageOf(() => copy(settings, { isBad: true })),
        messageOf(() => load({ IS_BAD: "true" })),
        show(warnings),
      ];
      for (const output of outputs) expect(output).not.toMatch(leak);
    }),
    { seed: 14, numRuns: 300 },
  );
});

test("text with no credential is never changed", () => {
  const word = fc.constantFrom(
    ...[
      "See",
      "the",
      "password",
      "token:",
      "key",
      "a=b",
      "at",
      "10:30,",
      "or;",
      "why?",
      "R&D",
      "@team",
      "#1",
    ],
    ...["https://example.com", "https://example.com:8443", "https://example.com/a?page=2&sortKey=name"],
    ...["postgres://app@db/shop?sslkey=/etc/client.key", "redis://cache:6379", "ssh://git@host/repo"],
    ...[
      "help@example.com",
      "mailto:help@example.com",
      "Contact:",
      '{"url":"https://a.test","to":"b@c.test"}',
    ],
  );
  const App = Settings({ text: t.string() });
  const Note = Model({ text: t.string() });
  fc.assert(
    fc.property(fc.array(fc.tuple(word, fc.constantFrom(" ", "\n", "\t")), { maxLength: 12 }), (pairs) => {
      const text = pairs.flat().join("");
      for (const holder of [App.load({ text }, { env: {} }), Note.parse({ text })])
        expect(JSON.stringify(holder)).toBe(JSON.stringify({ text }));
    }),
    { seed: 14, numRuns: 1000 },
  );
});
