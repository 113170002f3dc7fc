// Other libraries' objects as fields. What the command of 0.1.0 wrote for them is in generated/, as foreign.*.
import { type } from "arktype";
import { Settings, t } from "basesettings";
import * as v from "valibot";
import { z } from "zod";

const server = z.object({ host: z.string().describe("Its name"), port: z.int().min(1).default(5432) });

export class App extends Settings({
  db: server.describe("The main database"),
  replicas: t.array(server).default([]),
  login: t.secret(z.object({ pin: z.string().default("hunter2") })),
  cache: t.object({ server: server.optional() }),
  mail: v.optional(v.object({ from: v.string() })),
  ports: z.array(z.int().min(1)).default([80, 443]),
  limits: z.record(z.string(), z.number()).describe("By route"),
  pair: v.optional(v.tuple([v.string(), v.number()])),
  tags: t.secret(type("string[]")),
  both: server.and(z.object({ tls: z.boolean() })),
  queue: type({ size: "number > 0" }),
}) {}
