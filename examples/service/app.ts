import { createServer, type IncomingMessage, type Server } from "node:http";
import type { AppSettings } from "./settings.js";

function respond(request: IncomingMessage, settings: AppSettings): [status: number, body: unknown] {
  const host = request.headers.host?.replace(/:\d+$/, "") ?? "";
  if (settings.allowedHosts.length > 0 && !settings.allowedHosts.includes(host))
    return [421, { error: "unknown host" }];
  if (request.url === "/health") return [200, { ok: true, url: settings.publicUrl }];
  if (request.url !== "/settings") return [404, { error: "not found" }];
  const token = request.headers.authorization?.replace(/^Bearer /, "") ?? "";
  // Serializing the settings masks their secrets.
  return settings.adminToken.equals(token) ? [200, settings] : [401, { error: "wrong token" }];
}

/** The settings are passed in, so that a test can pass others. */
export function createApp(settings: AppSettings): Server {
  return createServer({ requestTimeout: settings.timeout }, (request, response) => {
    const [status, body] = respond(request, settings);
    if (settings.verbose) console.log(request.method, status);
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
  });
}
