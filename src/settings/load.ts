// One load, from start to end: read, bind, merge, validate, report.

import type { Issue } from "../base/issue.js";
import type { Result } from "../schema/errors/errors.js";
import { bind } from "./bind/bind.js";
import type { Candidate } from "./bind/candidate.js";
import { mergeEarlier } from "./merge/earlier.js";
import { merge } from "./merge/merge.js";
import type { LoadOptions } from "./plan/options.js";
import { Context } from "./read/context.js";
import { inputsOf, type Target } from "./read/inputs.js";
import { emptyLog } from "./read/log.js";
import type { AnyLayer, RankedLayer } from "./read/read.js";
import type { SettingsError } from "./report/errors.js";
import { keepProvenance, type Provenance } from "./report/provenance.js";
import { errorOf, warningsOf } from "./report/report.js";
import { validate } from "./validate/validate.js";

/** What came of a load. Nobody has been told of its warnings yet. */
export interface Outcome {
  result: Result<object, SettingsError>;
  warnings: readonly Issue[];
  provenance: Provenance;
}

/**
 * A load under way. It yields the context of each source in turn, so that its caller can read that source
 * now or asynchronously. The caller answers with the layers, or with nothing to leave the source out.
 */
export type PendingLoad = Generator<Context, Outcome, readonly AnyLayer[] | undefined>;

/** The one path that every load takes. `cwd` stands for the working directory, which may change between a watcher's loads. */
export function* load(
  target: Target,
  init: unknown,
  given: LoadOptions | undefined,
  cwd?: string,
): PendingLoad {
  const log = emptyLog();
  const inputs = inputsOf(target, init, given, cwd, log);
  const { plan, options } = inputs;

  const contexts: Context[] = [];
  const layers: RankedLayer[] = [];
  const candidates: Candidate[] = [];
  for (const source of inputs.sources) {
    const ctx = new Context(source, inputs, log, () => mergeEarlier(candidates, plan, options));
    const read = yield ctx;
    if (!read) continue;
    contexts.push(ctx);
    for (const layer of read) {
      const ranked = { order: layers.length, source, layer };
      layers.push(ranked);
      bind(ranked, { inputs, ctx, log, candidates });
    }
  }

  const merged = merge(candidates, plan, options, log);
  const { settings, secrets } = validate(merged, inputs, log);

  const provenance = { inputs, contexts, layers, candidates, merged, log };
  const found = log.warnings.length > 0 ? warningsOf(provenance, secrets) : [];
  const [warnings, failures] = options.failOnWarning ? [[], found] : [found, []];
  if (!settings || failures.length > 0)
    return { result: { ok: false, error: errorOf(provenance, secrets, failures) }, warnings, provenance };
  keepProvenance(settings, provenance);
  return { result: { ok: true, value: settings }, warnings, provenance };
}
