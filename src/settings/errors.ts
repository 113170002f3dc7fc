import { ValidationError } from "../schema/errors.js";

/** Settings that could not be loaded. The message says what is wrong, where it came from and how to fix it. */
export class SettingsError extends ValidationError {
  override get name(): string {
    return "SettingsError";
  }
}

/** Thrown by a source to end a load with text for the user, such as help. `loadOrExit` prints it and exits 0. */
export class EarlyExit extends Error {}
