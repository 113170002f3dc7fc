// In a file of its own, so that nothing has used the report or `explain` before the modules are reset.
import { explain, Settings, SettingsError, t } from "basesettings";
import { withEnv } from "basesettings/testing";

beforeEach(() => {
  jest.resetModules();
});

test("what was imported before the reset still works together", () => {
  const App = Settings({ port: t.port(), id: t.bigint().default(BigInt(1)) });
  expect(App.safeLoad({}, { env: {} }).error).toBeInstanceOf(SettingsError);
  expect(String(explain(App.load({}, { env: { PORT: "80" } })))).toContain("PORT");
});

test("an override reaches a copy that is required after the reset", () => {
  const port = withEnv({ APP_PORT: "82" }, () => require("./settings").AppSettings.get().port);
  expect(port).toBe(82);
});
