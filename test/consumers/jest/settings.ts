import { env, Settings, secretsDir, t } from "basesettings";
import { dotenv } from "basesettings/dotenv";
import { yamlFile } from "basesettings/yaml";

export class AppSettings extends Settings(
  {
    port: t.port().default(8080),
    greeting: t.string(),
    db: t.object({ poolSize: t.int().default(1), password: t.secret() }),
  },
  { envPrefix: "APP_", sources: [env(), dotenv("app.env"), secretsDir("secrets"), yamlFile("config.yaml")] },
) {}
