import { Settings, t } from "basesettings";

export class AppSettings extends Settings(
  {
    adminToken: t.secret(),
    region: t.string().default("local"),
    public: t.object({
      shopName: t.string(),
      pageSize: t.int({ min: 1 }).default(10),
    }),
  },
  { envPrefix: "APP_" },
) {}

export const settings = AppSettings.lazy();
