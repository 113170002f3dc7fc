import { Settings, t } from "basesettings";

interface Env {
  SHOP_NAME: string;
  ADMIN_TOKEN: string;
  STOCK: KVNamespace;
}

class WorkerSettings extends Settings({
  shopName: t.string(),
  pageSize: t.int({ min: 1 }).default(10),
  limits: t.object({ perMinute: t.int().default(30) }),
  adminToken: t.secret(),
}) {}

export default {
  async fetch(request, env) {
    const settings = WorkerSettings.loadOrExit({}, { env });
    if (!settings.adminToken.equals(request.headers.get("x-token") ?? ""))
      return new Response(`${settings.shopName} needs a token`, { status: 401 });
    const { keys } = await env.STOCK.list({ limit: settings.pageSize });
    return Response.json({ settings, stock: keys });
  },
} satisfies ExportedHandler<Env>;
