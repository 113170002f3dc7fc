/** What kind of mistake a `DefinitionError` reports. */
export type DefinitionCode =
  | "async_source"
  | "async_validator"
  | "duplicate_name"
  | "duplicate_tag"
  | "invalid_option"
  | "missing_tag"
  | "not_a_schema"
  | "unknown_field"
  | "unknown_option";

/** A mistake in the program's own declarations, as opposed to one in its input. */
export class DefinitionError extends Error {
  /** What kind of mistake it is. */
  readonly code: DefinitionCode;

  constructor(code: DefinitionCode, message: string) {
    super(message);
    this.code = code;
  }

  override get name(): string {
    return "DefinitionError";
  }
}
