import { Model, Settings, SettingsError, t } from "basesettings";
import { expect } from "vitest";

export class Db extends Model({ password: t.secret(), poolSize: t.int().default(10) }) {}
export class App extends Settings({ port: t.port().default(80), db: Db }) {}

/** The error of a load that must fail. */
export async function errorOf(load: Promise<unknown>): Promise<SettingsError> {
  const error = await load.then(
    () => "the load succeeded",
    (reason) => reason,
  );
  expect(error).toBeInstanceOf(SettingsError);
  return error;
}

/** The issue of a load that must fail with exactly one. */
export async function issueOf(load: Promise<unknown>) {
  const { issues } = await errorOf(load);
  expect(issues).toHaveLength(1);
  return issues[0];
}
