import { env, Model, Settings, t } from "basesettings";
import { dotenv } from "basesettings/dotenv";

class Shipping extends Model({
  fee: t.int({ min: 0 }).default(5),
  freeFrom: t.int({ min: 0 }).default(50),
}) {}

export class ShopSettings extends Settings(
  { currency: t.enum(["EUR", "USD", "JPY"]).default("EUR"), shipping: Shipping },
  { envPrefix: "SHOP_", baseDir: new URL(".", import.meta.url), sources: [env(), dotenv()] },
) {}
