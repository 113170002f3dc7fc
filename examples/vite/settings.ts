import { env, Settings, t } from "basesettings";
import { dotenv } from "basesettings/dotenv";

export class AppSettings extends Settings(
  {
    adminToken: t.secret(),
    public: t.object({
      shopName: t.string(),
      pageSize: t.int({ min: 1 }).default(10),
    }),
  },
  { envPrefix: "APP_", sources: [env(), dotenv()] },
) {}
