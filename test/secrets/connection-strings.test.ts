import { t } from "basesettings";
import { expect, test } from "vitest";
import { load, MASK } from "../settings/loading.js";

/** Each has its password between « and ». */
const CONNECTIONS = [
  "host=db password=«hunter2»",
  "password=«hun;ter2» host=db",
  "host=db password = «'hun \\' ter2'» dbname=app",
  "host=db password=«hun\\ ter2» dbname=app",
  "host=db password=«'hun ter2»",
  "Server=db;User Id=app;Password=«hunter2»",
  "Data Source=db; Password=«hun ter2»; Encrypt=true",
  "Password=«hun ter2»;Server=db",
  'Server=db;Password=«"hun;""ter2"»;Encrypt=true',
  "Driver={ODBC Driver 18};Uid=app;PWD=«{hun;}}ter2}»;",
  "mysql:host=db;pwd=«hunter2»",
  "cache:6380,password=«hunter2»,ssl=true",
  "jdbc:h2:mem:app;PASSWORD=«hunter2»",
  "jdbc:sqlserver://db;user=app;password=«hun@ter2»;encrypt=true",
  "jdbc:oracle:thin:app/«hunter2»@db:1521/x",
  "jdbc:oracle:thin:app/«hun@ter2»@//db:1521/x",
];
const written = (marked: string) => marked.replace(/[«»]/g, "");
const masked = (marked: string) => marked.replace(/«.*»/, MASK);

test.each(CONNECTIONS)("%s is printed and dumped masked, and read as it is", (marked) => {
  const loaded = load({ db: t.object({ dsn: t.string() }) }, { DB__DSN: written(marked) });
  expect(loaded.settings.db.dsn).toBe(written(marked));
  expect(JSON.parse(JSON.stringify(loaded.settings)).db.dsn).toBe(masked(marked));
  expect(loaded.printed).not.toMatch(/\bhun|ter2/);
});

test.each([...CONNECTIONS, "password=«hunter2»", "app/«hunter2»@db:1521/x"])(
  "%s is masked when it is rejected",
  (marked) => {
    const loaded = load({ url: t.postgresUrl() }, { URL: written(marked) });
    expect(loaded.issues[0]?.input).toContain(MASK);
    expect(loaded.printed).not.toMatch(/\bhun|ter2/);
  },
);

test("a validator's message loses the password", () => {
  const dsn = t.string().check((_, ctx) => ctx.fail("hunter2 was refused"));
  expect(load({ dsn }, { DSN: "host=db password='hunter2'" }).issues[0]?.message).toBe(`${MASK} was refused`);
});

test.each([
  "Type password=yours at the prompt, after host=ours",
  "password=required",
  "length=8;password=required",
  "Server=db;Password=;Encrypt=true",
  "jdbc:oracle:thin:@db:1521/x",
  "scope/name@host:1",
])("%s stays as it is", (text) => {
  expect(JSON.stringify(load({ text: t.string() }, { TEXT: text }).settings)).toBe(JSON.stringify({ text }));
});
