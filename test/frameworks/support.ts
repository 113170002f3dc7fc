import { nextPlugin } from "basesettings/next";

export const BUILD = "phase-production-build";

/** What a build would hand to the browser. */
export async function exposed(settings, options = {}) {
  const config = await nextPlugin(settings, { expose: "public", ...options })({})(BUILD, {});
  return JSON.parse(config.env.BASESETTINGS_PUBLIC_JSON);
}

/** The error with which a build would fail. */
export function refusal(settings, options = {}) {
  return exposed(settings, options).then(
    (values) => Promise.reject(new Error(`the build exposed ${JSON.stringify(values)}`)),
    (error) => error,
  );
}
