import { buildUrl, env, Model, Settings, secretsDir, t } from "basesettings";
import { dotenv } from "basesettings/dotenv";
import { tomlFile } from "basesettings/toml";
import { yamlFile } from "basesettings/yaml";

class Database extends Model({
  url: t.postgresUrl().env("DATABASE_URL").describe("Where the database is"),
  poolSize: t.int({ min: 1, max: 100 }).default(10).describe("Most connections open at once"),
  password: t.secret().describe("Password of the database user"),
}) {}

export class AppSettings extends Settings(
  {
    host: t.hostname().default("127.0.0.1").describe("Address to listen on"),
    port: t.port().default(8080).describe("Port to listen on"),
    publicUrl: t.httpUrl().describe("Where clients reach the service; by default, its host and port"),
    logLevel: t.enum(["debug", "info", "warn"]).default("info").describe("How much to log"),
    timeout: t
      .duration({ max: "5m" })
      .default("30s")
      .renamedFrom("requestTimeout")
      .describe("How long a request may take"),
    allowedHosts: t.array(t.hostname()).default([]).describe("Host headers to accept; empty accepts all"),
    adminToken: t.secret(t.string({ minLength: 12 })).describe("Bearer token for /settings"),
    db: Database,
  },
  {
    envPrefix: "APP_",
    defaults: { publicUrl: ({ host, port }) => buildUrl({ scheme: "http", host, port }) },
    baseDir: new URL(".", import.meta.url),
    profile: { from: "APP_ENV", default: "development" },
    sources: [
      env(),
      dotenv(),
      secretsDir(["/run/secrets", "secrets"]),
      yamlFile("config.{profile}.yaml", { missing: "ok" }),
      tomlFile("config.toml"),
    ],
  },
) {
  get verbose(): boolean {
    return this.logLevel === "debug";
  }
}
