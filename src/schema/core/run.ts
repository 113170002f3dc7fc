import type { IssueCode, Origin } from "../../base/issue.js";
import type { Dictionary, Key } from "../../base/objects.js";
import type { Environment } from "../../base/platform.js";
import type { ModelOptions } from "./definition.js";
import type { Schema } from "./schema.js";

/** What a runner returns after it has recorded why the input is bad. */
export const FAILED: unique symbol = Symbol("failed");

/** Validates one input: gives the value, or `FAILED`. */
export type Runner = (input: unknown, run: Run) => unknown;

/** Options of `parse`, `safeParse` and `parseJson`. */
export interface ParseOptions {
  /** Takes only exact types, or with `false` converts, whatever the schemas say. */
  strict?: boolean | undefined;
  /** Passed to validators as `ctx.context`. */
  context?: unknown;
  /** Whether input may use aliases, whatever the models say. */
  byAlias?: boolean | undefined;
  /** Whether input may use the name of a field that has an alias, whatever the models say. */
  byName?: boolean | undefined;
}

/** An issue before it is masked. Only `input` and a message with `mayQuoteSecrets` may hold a secret. */
export interface RawIssue {
  code: IssueCode | (string & {});
  path: Key[];
  message: string;
  input?: unknown;
  /** Whether the message should go on to say what the input was. */
  showsInput?: boolean;
  /** Whether the input is a secret or has one inside. */
  isSecret?: boolean;
  /** Whether the message is a validator's or another library's. */
  mayQuoteSecrets?: boolean;
  messages?: ModelOptions["messages"];
  origin?: Origin | undefined;
  hint?: string | undefined;
}

/** How a value was written: as text, in a typed format such as JSON, or in code. */
export type Form = "text" | "data" | "code";

/** What the loader of settings knows about the value at `run.path`, for the few times it matters. */
export interface Origins {
  form(run: Run): Form;
  /** The folder that a relative path starts from. */
  directory(run: Run): string;
  readonly baseDir: string;
  /** The environment of the load, which names the home folder. */
  readonly env: Environment;
  /** Deals with a key that is no field, and says whether to keep it. `undefined` leaves it to the model. */
  keepsExtra(run: Run, key: string): boolean | undefined;
  /** A text that is the same wherever the union at hand is given the same to merge. */
  identify(run: Run, branch: Schema, input: unknown): string | undefined;
  /** The input as one branch of a union would read it, and a function that makes that reading final. */
  readAs(run: Run, branch: Schema, input: unknown): { input: unknown; choose(): void } | undefined;
}

const NO_OPTIONS: ModelOptions<unknown> = {};
const NO_DATA: Dictionary = Object.freeze({});

/** The state of one validation. */
export class Run {
  readonly path: Key[] = [];
  readonly issues: RawIssue[];
  readonly warnings: RawIssue[];
  /** The secrets met so far, which are masked in validators' messages. */
  readonly secrets: unknown[] = [];
  /** Objects of the caller's own that were passed through, and so must not be frozen. */
  borrowed: unknown[] | undefined = undefined;
  readonly call: ParseOptions;
  /** Set for a load of settings, whose input is already under field names. */
  origins: Origins | undefined = undefined;
  /** The options of the nearest model. */
  model: ModelOptions<unknown> = NO_OPTIONS;
  /** The valid fields of the nearest model so far. */
  data: Dictionary = NO_DATA;
  /** Set by `.strict()` and for defaults; it comes ahead of the model's option. */
  strict: boolean | undefined = undefined;
  /** Inside parsed JSON: gives the number at a path as it was written. */
  numeralAt: ((path: readonly Key[], number: number) => string | undefined) | undefined = undefined;
  /** Whether a validator has been handed a secret to make another value of. */
  hasReshapedSecret = false;
  /** Above zero inside a secret. */
  secretDepth = 0;
  /** Counters by which a union tells its best branch. */
  conversions = 0;
  fieldsSet = 0;
  /** Set once the input has proved too deep, after which nothing descends any further. */
  isHalted = false;

  /** `log` holds the lists to add to, where other steps have issues of their own. */
  constructor(call: ParseOptions, log?: Pick<Run, "issues" | "warnings">) {
    this.call = call;
    this.issues = log?.issues ?? [];
    this.warnings = log?.warnings ?? [];
  }

  /** Records an issue at the current path. */
  report(rawIssue: Omit<RawIssue, "path">, subpath: readonly Key[] = []): typeof FAILED {
    this.issues.push({
      ...rawIssue,
      path: [...this.path, ...subpath],
      isSecret: rawIssue.isSecret === true || this.secretDepth > 0,
      messages: this.model.messages,
    });
    return FAILED;
  }

  /** Records that `input` is bad. The message must not be built from the input. */
  fail(code: IssueCode, message: string, input: unknown): typeof FAILED {
    return this.report({ code, message, input, showsInput: true });
  }

  /** Records that there is no value. */
  missing(): typeof FAILED {
    return this.report({ code: "missing", message: "required" });
  }

  /** How the current value was written. */
  form(): Form {
    return this.numeralAt ? "data" : (this.origins?.form(this) ?? "code");
  }

  /**
   * Asks to convert an input that is not of the exact type. Strict mode allows it only where the
   * value could be written no other way: in text, and in data if JSON has no such type.
   */
  mayConvert(jsonLacksType: boolean = false): boolean {
    this.conversions++;
    if (this.strict === false || !(this.call.strict ?? this.strict ?? this.model.strict)) return true;
    const form = this.form();
    return form === "text" || (jsonLacksType && form === "data");
  }
}
