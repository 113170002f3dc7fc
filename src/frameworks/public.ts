import type { PublicSettings } from "./json-types.js";

let exposed: unknown;

/** The text that `nextPlugin` has the bundler put here. `vitePlugin` replaces this whole module. */
function inlinedJson(): string | undefined {
  try {
    return process.env.BASESETTINGS_PUBLIC_JSON;
  } catch {
    return undefined;
  }
}

/**
 * The group that `vitePlugin` or `nextPlugin` exposes, as it was validated when the app was built.
 * It is frozen, and the same in the browser and on the server.
 *
 * @example
 * import type { AppSettings } from "./settings";
 * const { apiUrl } = publicSettings<AppSettings["public"]>();
 */
export function publicSettings<T = Record<string, unknown>>(): PublicSettings<T>;
export function publicSettings(): unknown {
  const json = inlinedJson();
  if (!json) {
    throw new Error(
      "publicSettings() has no values. Add vitePlugin (basesettings/vite) or nextPlugin (basesettings/next) to the app's configuration.",
    );
  }
  exposed ??= JSON.parse(json, (_, value) => Object.freeze(value));
  return exposed;
}
