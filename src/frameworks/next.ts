import { builtin, processEnvironment, workingDirectory } from "../base/platform.js";
import type { AnyClass } from "../schema/model/model-class.js";
import type { AnySettings } from "../settings/settings-class.js";
import { type Exposure, exposing, type LoadExposure, type PluginOptions } from "./expose.js";

/** A Next.js configuration as a function of the phase. */
type ConfigFunction<Config> = (phase: string, context: { defaultConfig: Config }) => Config | Promise<Config>;

/** Wraps a Next.js configuration, or a function that gives one. */
type ConfigWrapper = <Config extends object>(
  config?: Config | ConfigFunction<Config>,
) => (phase: string, context: { defaultConfig: Config }) => Promise<Config>;

/** The options of Next.js that the plugin reads or adds to. */
interface NextOptions {
  env?: object;
  transpilePackages?: readonly string[];
  serverExternalPackages?: readonly string[];
}

const PACKAGE = "basesettings";
const DEVELOPMENT = "phase-development-server";
/** Nothing is compiled in these, so `next start` needs none of the variables that the build had. */
const PHASES_WITHOUT_BUILD = ["phase-production-server", "phase-test", "phase-info"];
const CONFIG_FILES = ["js", "mjs", "ts", "mts"].map((extension) => `next.config.${extension}`);
const POLL_INTERVAL = 300;

let poller: NodeJS.Timeout | undefined;

/** A text that changes with the files and with the environment, into which Next.js copies its `.env` files. */
function stampOf({ files }: Exposure): string {
  const stats = [...files].map((file) => {
    try {
      return builtin("fs").statSync(file).ctimeMs;
    } catch {
      return "missing";
    }
  });
  return JSON.stringify([stats, processEnvironment()]);
}

/** `next dev` reads its configuration once, and restarts when that file is touched. */
function restartNext(): void {
  const { existsSync, utimesSync } = builtin("fs");
  const file = CONFIG_FILES.map((name) => builtin("path").join(workingDirectory(), name)).find(existsSync);
  if (file) utimesSync(file, new Date(), new Date());
  else console.warn("The public settings have changed. Restart next dev to use them.");
}

/** Restarts `next dev` when the group has new values. With bad ones it prints the report and keeps the old. */
function follow(loadExposure: LoadExposure, served: Exposure): void {
  let latest = served;
  let stamp = stampOf(latest);
  const poll = async (): Promise<void> => {
    if (stampOf(latest) === stamp) return;
    stamp = stampOf(latest);
    latest = await loadExposure();
    if (latest.error) throw latest.error;
    if (latest.json !== served.json) restartNext();
  };
  clearInterval(poller);
  poller = setInterval(
    () => poll().catch((error: unknown) => console.error(String(error))),
    POLL_INTERVAL,
  ).unref();
}

function additionsTo(
  { env, transpilePackages = [], serverExternalPackages }: NextOptions,
  json: string,
): NextOptions {
  // The Pages Router leaves a package to Node, and so without the values, unless it is told to compile it.
  const isListed = transpilePackages.includes(PACKAGE) || serverExternalPackages?.includes(PACKAGE);
  return {
    env: { ...env, BASESETTINGS_PUBLIC_JSON: json },
    transpilePackages: isListed ? transpilePackages : [...transpilePackages, PACKAGE],
  };
}

/**
 * Gives a function that wraps a Next.js configuration. It validates one group of the settings and hands it
 * to `publicSettings()`. It fails with the report when Next.js builds or starts in development. The result
 * is a function of the phase, so apply it after wrappers that take only an object.
 *
 * @example
 * export default nextPlugin(AppSettings, { expose: "public" })({ output: "standalone" });
 */
export function nextPlugin<Class extends AnyClass & AnySettings, Name extends keyof InstanceType<Class>>(
  settings: Class,
  options: PluginOptions<InstanceType<Class>, Name>,
): ConfigWrapper;
export function nextPlugin(
  settings: unknown,
  options: { expose: unknown },
): (config?: object | ConfigFunction<object>) => ConfigFunction<object> {
  const loadExposure = exposing("nextPlugin", settings, options);
  return (given = {}) =>
    async (phase, context) => {
      const config: NextOptions = await (typeof given === "function" ? given(phase, context) : given);
      if (PHASES_WITHOUT_BUILD.includes(phase)) return config;
      const exposure = await loadExposure();
      if (exposure.error) throw exposure.error;
      if (phase === DEVELOPMENT) follow(loadExposure, exposure);
      return { ...config, ...additionsTo(config, exposure.json) };
    };
}
