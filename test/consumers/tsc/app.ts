// Compiled as CommonJS and as an ES module, and then run.
import { env, Secret, Settings, t } from "basesettings";
import { dotenv } from "basesettings/dotenv";
import { withEnv } from "basesettings/testing";
import { yamlFile } from "basesettings/yaml";

export class App extends Settings(
  { port: t.port().default(8080), token: t.secret() },
  { sources: [env(), dotenv(), yamlFile("config.yaml", { missing: "ok" })] },
) {}

export const settings = withEnv({ TOKEN: "hunter2" }, () => App.get());
export const port: number = settings.port;
// @ts-expect-error The type is exact, and not `any`.
export const text: string = settings.port;

console.log(port, settings.token instanceof Secret);
