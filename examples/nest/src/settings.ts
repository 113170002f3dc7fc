import { env, Settings, t } from "basesettings";
import { dotenv } from "basesettings/dotenv";

export class AppSettings extends Settings(
  {
    host: t.string().default("127.0.0.1"),
    port: t.port().default(3000),
    shopName: t.string(),
    adminToken: t.secret(),
  },
  { envPrefix: "APP_", sources: [env(), dotenv()] },
) {}
