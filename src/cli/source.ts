import { getOwn } from "../base/objects.js";
import { schemaOf } from "../schema/core/field.js";
import { type Plan, planOf } from "../settings/plan/plan.js";
import type { DeclaredField, Source, SourceContext } from "../sources/source.js";
import { conflictsIn, layersOf } from "./assignments.js";
import { plainCommand } from "./command.js";
import { flagsOf } from "./flags.js";
import { HelpRequested, renderHelp } from "./help.js";
import { hintFor } from "./lookup.js";
import {
  type CliOptions,
  checkCliOptions,
  optionsOfSource,
  processArguments,
  SOURCE_NAME,
} from "./options.js";
import { parse } from "./parse.js";

function planFor(ctx: SourceContext): Plan {
  return planOf(schemaOf(ctx.schema), ctx);
}

function hint({ path }: DeclaredField, ctx: SourceContext): string | undefined {
  return hintFor(flagsOf(planFor(ctx)), path);
}

/** A source of flags, which `read` gives. */
export function flagSource(read: Source["read"]): Source {
  return { name: SOURCE_NAME, reads: "process", read, hint };
}

/** `Settings.oneOf` first loads its tag alone, with no class, to learn which class the flags are for. */
function isTagOnly({ root }: Plan): boolean {
  return getOwn(root.shape.type, "model") === undefined;
}

/** Gives the tag, and leaves the other flags, and help if a class will be picked, to that class's load. */
function readTag(ctx: SourceContext, options: CliOptions): ReturnType<Source["read"]> {
  const plan = planFor(ctx);
  const command = plainCommand(plan, { ...options, ignoreUnknown: true });
  const { given, request } = parse(options.args ?? processArguments(), command);
  const hasTag = plan.declared.some(
    ({ route, variables }) => route.shape.defaulted || variables.some((name) => getOwn(ctx.env, name)),
  );
  if (request && given.length === 0 && !hasTag) throw new HelpRequested(renderHelp(command));
  return layersOf(given, ctx);
}

function readFlags(ctx: SourceContext, options: CliOptions): ReturnType<Source["read"]> {
  const command = plainCommand(planFor(ctx), options);
  const { given, mistakes, request } = parse(options.args ?? processArguments(), command);
  const conflicts = conflictsIn(command, given);
  if (request) throw new HelpRequested(renderHelp(command));
  for (const mistake of [...mistakes, ...conflicts])
    ctx.fail(mistake, { path: mistake.path, excuses: mistake.meantFor });
  return layersOf(given, ctx);
}

/**
 * Command-line flags as a source: `db.poolSize` is `--db.pool-size 5`. With `--help` among them, the
 * load throws `HelpRequested`.
 *
 * @example
 * class AppSettings extends Settings({ port: t.port() }, { sources: [cli(), env()] }) {}
 */
export function cli(options: CliOptions = {}): Source {
  checkCliOptions("cli", options, { ignoreUnknown: "boolean", exclusive: "any" });
  const source = flagSource((ctx) =>
    isTagOnly(planFor(ctx)) ? readTag(ctx, options) : readFlags(ctx, options),
  );
  optionsOfSource.set(source, options);
  return source;
}
