import { checkOptions } from "../../base/check-options.js";
import { DefinitionError } from "../../base/definition-error.js";
import { isThenable, trust } from "../../base/objects.js";
import { schemaOf } from "../core/field.js";
import type { Field, Infer, Input } from "../core/infer.js";
import { execute } from "../core/parse.js";
import type { ParseOptions } from "../core/run.js";
import { unwrap } from "../errors/errors.js";
import { tuple } from "../types/set-and-tuple.js";

/** Arguments and results are typed by field names. */
const BY_NAME: ParseOptions = { byName: true };

type Outputs<F extends readonly unknown[]> = { -readonly [K in keyof F]: Infer<F[K]> };

/** The parameters that the schemas take. Those at the end that may be absent can be left out. */
type Inputs<F extends readonly unknown[]> = F extends readonly [...infer Head, infer Last]
  ? undefined extends Input<Last>
    ? Inputs<Head> | [...{ [K in keyof Head]: Input<Head[K]> }, Input<Last>]
    : { -readonly [K in keyof F]: Input<F[K]> }
  : [];

type Returned<Result, Returns> = [Returns] extends [undefined]
  ? Result
  : Result extends PromiseLike<unknown>
    ? Promise<Infer<Returns>>
    : Infer<Returns>;

/**
 * Wraps a function so that its arguments are validated on each call, and its result too if
 * `returns` is given. An `async` function rejects in place of throwing.
 */
export function validateCall<
  const F extends readonly Field[],
  Result,
  Returns extends Field | undefined = undefined,
>(
  parameters: F,
  fn: (...args: Outputs<F>) => Result,
  options?: { returns?: Returns },
): (...args: Inputs<F>) => Returned<Result, Returns> {
  checkOptions("validateCall", options, { returns: "any" });
  if (!Array.isArray(parameters) || typeof fn !== "function")
    throw new DefinitionError("invalid_option", "validateCall takes a list of schemas and a function");
  const name = fn.name || "the function";
  const inputs = tuple(
    parameters.map((field, index) => schemaOf(field, `Parameter ${index} of validateCall`)),
  );
  const returns = options?.returns && schemaOf(options.returns, 'The "returns" of validateCall');
  const checkResult = (result: unknown): unknown =>
    returns ? unwrap(execute(returns.run, result, BY_NAME, `the result of ${name}`)) : result;
  function validated(this: unknown, ...args: unknown[]): unknown {
    const result = fn.apply(
      this,
      unwrap(execute<Outputs<F>>(inputs.run, args, BY_NAME, `the arguments of ${name}`)),
    );
    return returns && isThenable(result) ? result.then(checkResult) : checkResult(result);
  }
  async function validatedAsync(this: unknown, ...args: unknown[]): Promise<unknown> {
    return validated.apply(this, args);
  }
  const wrapper = fn.constructor.name === "AsyncFunction" ? validatedAsync : validated;
  return trust(Object.defineProperty(wrapper, "name", { value: fn.name }));
}
