import { settings } from "../../../settings";

export const runtime = "edge";

export function GET() {
  return Response.json({ region: settings.region });
}
