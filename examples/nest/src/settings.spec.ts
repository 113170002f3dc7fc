import { withEnv } from "basesettings/testing";
import { AppSettings } from "./settings";

test("reads the port from the environment", () => {
  withEnv({ APP_PORT: "8080", APP_ADMIN_TOKEN: "test-token" }, () => {
    expect(AppSettings.get().port).toBe(8080);
  });
});

test("names every problem", () => {
  const { error } = AppSettings.safeLoad({}, { env: { APP_PORT: "http" } });

  expect(error?.issues).toMatchObject([
    { code: "int_parsing", path: ["port"] },
    { code: "missing", path: ["adminToken"] },
  ]);
});
