import { DefinitionError, type ParseOptions, type Schema } from "basesettings";
import { expect, test } from "vitest";

type AnySchema = Pick<Schema, "safeParse">;

/** The issues that an input gives, each as `code` or `path: code`. */
export function problems(schema: AnySchema, input: unknown, options?: ParseOptions) {
  const result = schema.safeParse(input, options);
  if (result.ok) return [];
  return result.error.issues.map(({ path, code }) => (path.length > 0 ? `${path.join(".")}: ${code}` : code));
}

/** The messages that an input gives. */
export function messages(schema: AnySchema, input: unknown) {
  const result = schema.safeParse(input);
  return result.ok ? [] : result.error.issues.map(({ message }) => message);
}

/** One test for each pair of an input and its value. */
export function reads(schema: AnySchema, pairs: [unknown, unknown][]) {
  test.each(pairs)("reads %o as %o", (input, value) => {
    expect(schema.safeParse(input)).toStrictEqual({ ok: true, value });
  });
}

/** One test for each input that is its own value. */
export function keeps(schema: AnySchema, inputs: unknown[]) {
  test.each(inputs.map((input) => [input]))("keeps %o", (input) => {
    expect(schema.safeParse(input)).toStrictEqual({ ok: true, value: input });
  });
}

/** One test for each input, listed under the code that it gives. */
export function refuses(schema: AnySchema, inputsByCode: Record<string, unknown[]>) {
  const cases = Object.entries(inputsByCode).flatMap(([code, inputs]) =>
    inputs.map((input) => [input, code]),
  );
  test.each(cases)("refuses %o with %s", (input, code) => {
    expect(problems(schema, input)).toEqual([code]);
  });
}

/** The code of the `DefinitionError` that a definition throws by its first use. */
export function mistake(define: () => AnySchema) {
  try {
    define().safeParse(null);
  } catch (error) {
    if (error instanceof DefinitionError) return error.code;
    throw error;
  }
  return "no mistake";
}
