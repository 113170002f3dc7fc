import type { Plugin, ViteDevServer } from "vite";
import { builtin } from "../base/platform.js";
import type { AnyClass } from "../schema/model/model-class.js";
import type { AnySettings } from "../settings/settings-class.js";
import { type Exposure, exposing, type PluginOptions } from "./expose.js";

const NAME = "basesettings";
const VIRTUAL = "virtual:basesettings/public";
/** Vite's mark for a module that is no file. */
const RESOLVED = `\0${VIRTUAL}`;

/** Milliseconds to wait after a change, since an editor may write a file in several steps. */
const SETTLING_TIME = 100;

/** The code that takes the place of `basesettings/public`. It is safe inside a `<script>`. */
function moduleFor(json: string): string {
  const literal = JSON.stringify(json).replaceAll("<", "\\u003c");
  return `const exposed = JSON.parse(${literal}, (_, value) => Object.freeze(value));
export const publicSettings = () => exposed;
`;
}

/** Calls `onChange` when a file of the latest load, or one in its folders, has changed. */
function watchFiles({ watcher }: ViteDevServer, latest: () => Exposure, onChange: () => void): void {
  const { dirname, resolve } = builtin("path");
  let timer: NodeJS.Timeout | undefined;
  // A server that has closed or restarted meanwhile has dropped its listeners.
  const settled = (): unknown => watcher.listeners("all").includes(listener) && onChange();
  const listener = (_event: string, path: string): void => {
    const { files } = latest();
    if (!files.has(resolve(path)) && !files.has(dirname(resolve(path)))) return;
    clearTimeout(timer);
    timer = setTimeout(settled, SETTLING_TIME);
  };
  watcher.add([...latest().files]).on("all", listener);
}

/** Shows an error in the terminal and in the page's overlay. */
function show(server: ViteDevServer, error: unknown): void {
  const message = String(error);
  server.config.logger.error(message, { timestamp: true });
  server.ws.send({ type: "error", err: { message, stack: "", plugin: NAME } });
}

/**
 * A Vite plugin that validates one group of the settings and hands it to `publicSettings()`. It fails with
 * the report when Vite starts or builds, and follows the group's files in development. Relative paths start
 * where Vite looks for its own `.env` files.
 *
 * @example
 * export default defineConfig({ plugins: [vitePlugin(AppSettings, { expose: "public" })] });
 */
export function vitePlugin<Class extends AnyClass & AnySettings, Name extends keyof InstanceType<Class>>(
  settings: Class,
  options: PluginOptions<InstanceType<Class>, Name>,
): { name: string } {
  const loadExposure = exposing("vitePlugin", settings, options);
  let latest: Exposure = { files: new Set(), json: "{}" };
  let envDir: string | undefined;
  let isPreview = false;
  let isRebuilding = false;

  // A restart is what Vite does for its own `.env` files. It reaches the page and every module run for SSR.
  const follow = async (server: ViteDevServer): Promise<void> => {
    const previous = latest;
    latest = await loadExposure(envDir);
    server.watcher.add([...latest.files]);
    if (latest.error) {
      const served = server.moduleGraph.getModuleById(RESOLVED);
      if (served) server.moduleGraph.invalidateModule(served);
      show(server, latest.error);
    } else if (latest.json !== previous.json) await server.restart();
  };

  const plugin: Plugin = {
    name: NAME,
    enforce: "pre",
    config(_config, env) {
      isPreview = env.isPreview === true;
      // An alias, as Vite leaves a package to Node in SSR and Vitest before it asks any plugin.
      const alias = [{ find: /^basesettings\/public$/, replacement: VIRTUAL }];
      return { resolve: { alias }, optimizeDeps: { exclude: ["basesettings/public"] } };
    },
    async configResolved(config) {
      if (isPreview) return;
      envDir = config.envDir || config.root;
      isRebuilding = config.command === "build" && Boolean(config.build.watch);
      latest = await loadExposure(envDir);
      if (latest.error) throw latest.error;
    },
    configureServer(server) {
      watchFiles(
        server,
        () => latest,
        () => follow(server).catch((error: unknown) => show(server, error)),
      );
    },
    resolveId: (id) => (id === VIRTUAL ? RESOLVED : undefined),
    async load(id) {
      if (id !== RESOLVED) return undefined;
      if (isRebuilding) {
        latest = await loadExposure(envDir);
        for (const file of latest.files) this.addWatchFile(file);
      }
      if (latest.error) return this.error({ message: String(latest.error), stack: "" });
      return moduleFor(latest.json);
    },
  };
  return plugin;
}
