import { mkdirSync, readlinkSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { env, Model, Settings, secretsDir, t } from "basesettings";
import { dotenv } from "basesettings/dotenv";
import { watch } from "basesettings/watch";
import { onTestFinished, vi } from "vitest";
import { folderWith, writeFiles } from "../support/files.js";

export class Database extends Model({ user: t.secret().optional(), password: t.secret().optional() }) {}

export class App extends Settings(
  { port: t.port().default(8080), name: t.string().default("shop"), db: Database },
  { env: {}, sources: [env(), dotenv(), secretsDir("secrets")] },
) {}

/** Waits for a condition, however slow the machine is. */
export const until = (condition: () => unknown) => vi.waitUntil(condition, { timeout: 30_000, interval: 5 });

/** A watcher over a new folder that holds the files, with all that it has said. */
export async function watching(files = {}, options = {}, settings = App) {
  const folder = options.baseDir ?? folderWith();
  writeFiles(folder, files);
  const [changes, errors, warnings] = [[], [], []];
  const onWarning = (warning) => warnings.push(warning);
  const watcher = await watch(settings, { baseDir: folder, debounce: 10, onWarning, ...options });
  onTestFinished(watcher.close);
  watcher.on("change", (change) => changes.push(change));
  const ignoreErrors = watcher.on("error", (error) => errors.push(error));
  return {
    watcher,
    changes,
    errors,
    warnings,
    ignoreErrors,
    path: (name) => join(folder, name),
    write: (more) => writeFiles(folder, more),
    remove: (name) => rmSync(join(folder, name), { recursive: true }),
    ports: () => changes.map(({ current }) => current.port),
  };
}

/** Updates a volume as the kubelet does: a new folder, a rename of `..data`, new links, and the old folder removed. */
export function swapVolume(volume: string, revision: number, files: Record<string, string>) {
  const data = join(volume, "..data");
  const old = revision > 0 ? readlinkSync(data) : undefined;
  mkdirSync(volume, { recursive: true });
  writeFiles(join(volume, `..${revision}`), files);
  symlinkSync(`..${revision}`, `${data}_tmp`);
  renameSync(`${data}_tmp`, data);
  if (old) rmSync(join(volume, old), { recursive: true });
  else for (const name of Object.keys(files)) symlinkSync(join("..data", name), join(volume, name));
}

/** A remote source whose reads the test can count, hold and fail. */
export function remote(tree = {}) {
  const source = {
    name: "vault",
    tree,
    count: 0,
    during: async (_ctx) => {},
    async read(ctx) {
      source.count++;
      const read = source.tree;
      await source.during(ctx);
      return { tree: read };
    },
  };
  return source;
}

/** A promise that the test resolves. */
export function gate() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { opened, open };
}

/** Stops the clock for one test, so that what happens within a time does not depend on the machine. */
export function stopClock() {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "performance"] });
  onTestFinished(() => void vi.useRealTimers());
  return (time: number) => vi.advanceTimersByTimeAsync(time);
}
