import { DefinitionError, ValidationError } from "basesettings";

function thrownBy(action: () => unknown) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("nothing was thrown");
}

/** The issues of the `ValidationError` that an action throws. */
export function issuesOf(action: () => unknown) {
  const error = thrownBy(action);
  if (error instanceof ValidationError) return error.issues;
  throw error;
}

/** Each issue as `"path code"`. */
export function problemsOf(action: () => unknown) {
  return issuesOf(action).map(({ path, code }) => `${path.join(".")} ${code}`.trim());
}

/** The `DefinitionError` that an action throws, as `"code: message"`. */
export function mistakeOf(action: () => unknown) {
  const error = thrownBy(action);
  if (error instanceof DefinitionError) return `${error.code}: ${error.message}`;
  throw error;
}
