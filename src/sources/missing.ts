// What every source does about a place that may not be there.
import type { Problem, SourceContext } from "./source.js";

/** What it means when a file or a remote item is not there: nothing, a warning or an error. */
export type Missing = "ok" | "warn" | "error";

/** The values of the `missing` option. */
export const MISSING_RULE: readonly Missing[] = ["ok", "warn", "error"];

/** Reports an absence as the `missing` option says. */
export function reportMissing(missing: Missing, problem: Problem, ctx: SourceContext): void {
  if (missing === "error") ctx.fail(problem);
  else if (missing === "warn") ctx.warn(problem);
}

/** Fills in `{profile}`. With no profile, a name that needs one gives nothing. */
export function withProfile(name: string, { profile }: SourceContext): string | undefined {
  if (!name.includes("{profile}")) return name;
  return profile === undefined ? undefined : name.split("{profile}").join(profile);
}
