import { checkOptions } from "../../base/check-options.js";
import { DefinitionError } from "../../base/definition-error.js";
import type { Origin } from "../../base/issue.js";
import { getOwn } from "../../base/objects.js";
import type { Environment } from "../../base/platform.js";
import type { LoadOptions } from "../plan/options.js";
import type { IssueLog } from "./log.js";

type ProfileOption = NonNullable<LoadOptions["profile"]>;

const FROM_OPTION: Origin = { source: "the profile option" };

function chosenProfile(
  option: ProfileOption,
  env: Environment,
): { name: string | undefined; origin: Origin } {
  if (typeof option === "string") return { name: option, origin: FROM_OPTION };
  checkOptions("profile", option, { from: "string", default: "string" });
  if (!option.from) throw new DefinitionError("invalid_option", 'profile: "from" must name a variable');
  const name = String(getOwn(env, option.from) ?? "").trim();
  if (name === "") return { name: option.default, origin: FROM_OPTION };
  return { name, origin: { source: "env", name: option.from } };
}

/** The profile of a load. It goes into paths, so anything but a plain name is reported. */
export function readProfile(option: ProfileOption, env: Environment, log: IssueLog): string | undefined {
  const { name, origin } = chosenProfile(option, env);
  if (!name) return undefined;
  if (/^\w[\w.-]*$/.test(name) && !name.includes("..")) return name;
  const message = "a profile must be a plain name: letters, digits, dots, hyphens and underscores";
  log.issues.push({ code: "value_error", path: [], message, input: name, showsInput: true, origin });
  log.unreadable.push([]);
  return undefined;
}
