import { publicSettings } from "basesettings/public";
import { settings } from "../../../settings";

export function GET() {
  return Response.json({ region: settings.region, token: settings.adminToken, public: publicSettings() });
}
