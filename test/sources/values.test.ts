import { DefinitionError, env, init, Settings, t, values } from "basesettings";
import { describe, expect, test } from "vitest";
import { load, SECRET } from "./support.js";

const fields = { port: t.port().default(80), host: t.string().default("h") };

describe("values", () => {
  test("sets what is not undefined, under its name", () => {
    const loaded = load(fields, [values({ port: 1, host: undefined }, { name: "flags" }), env()], {
      env: { PORT: "2", HOST: "e" },
    });
    expect(loaded.value).toEqual({ port: 1, host: "e" });
    expect(loaded.explanation.entries[0].origin).toMatchObject({ source: "flags" });
  });

  test("takes the own keys of an instance, and leaves it unfrozen", () => {
    const options = new (class {
      list = [1];
    })();
    expect(load({ list: t.array(t.int()) }, [values(options)]).value).toEqual({ list: [1] });
    expect(Object.isFrozen(options.list)).toBe(false);
  });

  test.each([[undefined], [null], ["text"], [[1]], [new Map()], [Promise.resolve({})]])(
    "refuses %o",
    (object) => {
      expect(() => values(object as object)).toThrow(DefinitionError);
    },
  );
});

test("init() has the place where it is listed", () => {
  const App = Settings(fields, { sources: [env(), init()], env: { PORT: "2" } });
  expect({ ...App.load({ port: 1, host: "i" }) }).toEqual({ port: 2, host: "i" });
});

describe("env and NAME_FILE", () => {
  const files = { key: `${SECRET}\r\n` };
  const from = (schema: Parameters<typeof load>[0], variables: Record<string, string>) =>
    load(schema, [env()], { env: variables, files });

  test("names a file for a secret field only", () => {
    expect(from({ key: t.secret() }, { KEY_FILE: "key" }).value.key.reveal()).toBe(SECRET);
    expect(from({ key: t.string() }, { KEY_FILE: "key" }).issues).toMatchObject([{ code: "missing" }]);
  });

  test("a field of that name takes it as it is", () => {
    expect(from({ key: t.secret().optional(), keyFile: t.string() }, { KEY_FILE: "key" }).value).toEqual({
      keyFile: "key",
    });
  });

  test("a file that is not there is one error", () => {
    expect(from({ key: t.secret() }, { KEY_FILE: "none" }).issues).toMatchObject([
      { code: "file_missing", path: ["key"] },
    ]);
  });
});
