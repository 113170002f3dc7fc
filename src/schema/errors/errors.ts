import type { Issue } from "../../base/issue.js";
import { renderReport } from "./render.js";

/** Input that does not fit a schema. The message is a report of every problem. */
export class ValidationError extends Error {
  /** Every problem found. */
  declare readonly issues: readonly Issue[];

  /** `subject` names what was validated, and `closing` is a last line for the report. */
  constructor(issues: readonly Issue[], subject?: string, closing?: string) {
    super(renderReport(issues, subject, closing));
    // Not enumerable, or an uncaught error would print each issue a second time.
    Object.defineProperty(this, "issues", { value: issues });
  }

  override get name(): string {
    return "ValidationError";
  }

  /** The name, message and issues, for structured logs. */
  toJSON(): { name: string; message: string; issues: readonly Issue[] } {
    return { name: this.name, message: this.message, issues: this.issues };
  }
}

/** The outcome of `safeParse` and `safeLoad`. */
export type Result<Value, Failure = ValidationError> =
  | { readonly ok: true; readonly value: Value; readonly error?: undefined }
  | { readonly ok: false; readonly error: Failure; readonly value?: undefined };

/** The value of a result, or its error thrown. */
export function unwrap<Value>(result: Result<Value, Error>): Value {
  if (result.ok) return result.value;
  throw result.error;
}
