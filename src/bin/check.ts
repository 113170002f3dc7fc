// The `check` command, and the report that every command gives for settings that do not load.
import type { Issue } from "../base/issue.js";
import { countOf, escapeControls } from "../base/text.js";
import { renderIssue } from "../schema/errors/render.js";
import type { Outcome } from "../settings/load.js";
import type { SettingsError } from "../settings/report/errors.js";
import { closingLine } from "../settings/report/report.js";
import { paint, type Reply } from "./output.js";

/** The warnings as text for stderr, which is empty if there are none. */
export function renderWarnings(warnings: readonly Issue[]): string {
  if (warnings.length === 0) return "";
  const blocks = warnings.map((warning) => renderIssue(warning).replace(/^/gm, "  "));
  return `${paint([countOf(warnings.length, "warning"), ...blocks].join("\n\n"), "yellow", "stderr")}\n\n`;
}

/** The report of settings that are not valid. */
export function reportFailure(error: SettingsError, warnings: readonly Issue[]): Reply {
  return {
    status: 1,
    stderr: `${renderWarnings(warnings)}${paint(`${error.name}: ${error.message}`, "red", "stderr")}\n`,
    json: { ok: false, issues: error.issues, warnings },
  };
}

/** The verdict on settings that have loaded. */
export function check(name: string, { provenance, warnings }: Outcome, strict: boolean): Reply {
  const ok = !strict || warnings.length === 0;
  const json = { ok, issues: [], warnings };
  const stderr = renderWarnings(warnings);
  const counted = countOf(warnings.length, "warning");
  if (!ok) {
    const verdict = escapeControls(`${name} has ${counted}, and --strict allows none.`);
    return { status: 1, stderr: `${stderr}${paint(verdict, "red", "stderr")}\n`, json };
  }
  const verdict = `${name} is valid${warnings.length > 0 ? `, with ${counted}` : ""}.`;
  const lines = [verdict, closingLine(provenance)].filter(Boolean).map(escapeControls);
  return { status: 0, stdout: `${paint(lines.join("\n"), "green", "stdout")}\n`, stderr, json };
}
