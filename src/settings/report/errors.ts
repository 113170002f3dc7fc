import { ValidationError } from "../../schema/errors/errors.js";

/** Settings that could not be loaded. The message says what is wrong, where it came from and how to fix it. */
export class SettingsError extends ValidationError {
  override get name(): string {
    return "SettingsError";
  }
}
