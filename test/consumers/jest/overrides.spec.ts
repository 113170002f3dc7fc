import { explain, Secret, SettingsError, ValidationError } from "basesettings";
import { withEnv, withSettings } from "basesettings/testing";
import { AppSettings } from "./settings";

test("loads from a .env file, a secrets directory and YAML", () => {
  const settings = AppSettings.load();
  expect(settings.greeting).toBe("héllo");
  expect(settings.db.poolSize).toBe(7);
  expect(settings.db.password).toBeInstanceOf(Secret);
  expect(settings.db.password.reveal()).toBe("hunter2");
  expect(JSON.stringify(settings)).not.toContain("hunter2");
  expect(String(explain(settings))).toContain("config.yaml:2");
});

test("withEnv sets variables for one call", () => {
  expect(withEnv({ APP_PORT: "3000" }, () => AppSettings.get().port)).toBe(3000);
  expect(AppSettings.get().port).toBe(8080);
});

test("withSettings lasts across an await", () =>
  withSettings(AppSettings, { db: { poolSize: 2 } }, async () => {
    await new Promise((done) => setTimeout(done));
    expect(AppSettings.get().db.poolSize).toBe(2);
  }));

test("sees what a test sets in process.env", () => {
  process.env.APP_PORT = "81";
  try {
    expect(AppSettings.load().port).toBe(81);
  } finally {
    delete process.env.APP_PORT;
  }
});

test("a bad value throws the report", () => {
  const load = () => withEnv({ APP_PORT: "80a" }, () => AppSettings.load());
  expect(load).toThrow(SettingsError);
  expect(load).toThrow(ValidationError);
  expect(load).toThrow(/APP_PORT/);
});
