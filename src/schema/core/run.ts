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

/** A field to which a default can still add: the sources have set it in part, or it is made of its own fields. */
export interface OpenField {
  /** Whether any layer has set something in it. */
  isSet: boolean;
  /** Its input, with a default as the lowest layer. */
  over(fallback: unknown): unknown;
}

/** What the loader of settings knows about the value at `run.path`, for the few times it matters. */
export interface Origins {
  form(run: Run): Form;
  /** The folder that a relative path starts from. */
  directory(run: Run): string;
  readonly baseDir: string;
  /** The environment of the load, which names the home folder. */
  readonly env: Environment;
  /** Whether the valid value at a path came from a secret source. If only parts of it did, they are marked. */
  conceal(path: readonly Key[], value: unknown): boolean;
  /**
   * Deals with a key that is no field, and says whether to keep it. `undefined` leaves it to the model.
   * With `isForLibrary`, a key that was written inside a value is kept, for another library to judge.
   */
  keepsExtra(run: Run, key: string, isForLibrary?: boolean): boolean | undefined;
  /** The scalar as it is written, if YAML has given it a type. */
  writtenText(run: Run): string | undefined;
  /** Notes that the text at a path was taken as JSON, so that its quotes are no part of the value. */
  markAsJson(path: readonly Key[]): void;
  /** The field at a path, if its input leaves room for a default. */
  openField(path: readonly Key[], input: unknown): OpenField | undefined;
  /** A text that is the same wherever the union at hand is given the same to merge. */
  identify(run: Run, branch: Schema, input: unknown): string | undefined;
  /** The input as one branch of a union would read it, and a function that makes that reading final. */
  readAs(run: Run, branch: Schema, input: unknown): { input: unknown; choose(): void } | undefined;
}

/** The most issues in one error. Lists and records stop being read once there are more. */
export const MAX_ISSUES: number = 1000;

/** Where a run stands, and what holds there. */
export type RunPosition = Pick<Run, "path" | "model" | "data" | "dataDepth" | "strict" | "secretDepth">;

const NO_OPTIONS: ModelOptions<unknown> = {};
const NO_DATA: Dictionary = Object.freeze({});

/** The state of one validation. */
export class Run {
  readonly path: Key[] = [];
  readonly issues: RawIssue[];
  readonly warnings: RawIssue[];
  /** The secrets met so far, which are masked in validators' messages. */
  readonly secrets: unknown[] = [];
  /** Whether the result is settings, which are frozen at every depth and mask every credential. */
  isForSettings = false;
  /** For settings: what may be the caller's own, and so must not be frozen. */
  borrowed: Set<unknown> | undefined = undefined;
  readonly call: ParseOptions;
  /** Set for a load of settings, whose input is already under field names. */
  origins: Origins | undefined = undefined;
  /** The options of the nearest model. */
  model: ModelOptions<unknown> = NO_OPTIONS;
  /** The valid fields of the nearest model so far. */
  data: Dictionary = NO_DATA;
  /** The length of that model's path. */
  dataDepth = 0;
  /** The derived defaults and conditions that a model is handing to the group about to run. */
  handedRules: object | undefined = undefined;
  /** Set by `.strict()` and for defaults; it comes ahead of the model's option. */
  strict: boolean | undefined = undefined;
  /** Inside parsed JSON: gives the number at a path as it was written. */
  numeralAt: ((path: readonly Key[], number: number) => string | undefined) | undefined = undefined;
  /** Whether the value that a runner has just given was made from a secret. Its holder takes this over. */
  isResultSecret = false;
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

  #located(rawIssue: Omit<RawIssue, "path">, subpath: readonly Key[]): RawIssue {
    const isSecret = rawIssue.isSecret === true || this.secretDepth > 0 || this.isResultSecret;
    return { ...rawIssue, path: [...this.path, ...subpath], isSecret, messages: this.model.messages };
  }

  /** Records an issue at the current path. */
  report(rawIssue: Omit<RawIssue, "path">, subpath: readonly Key[] = []): typeof FAILED {
    this.issues.push(this.#located(rawIssue, subpath));
    return FAILED;
  }

  /** Records a warning at the current path. */
  warn(rawIssue: Omit<RawIssue, "path">, subpath: readonly Key[] = []): void {
    if (this.warnings.length <= MAX_ISSUES) this.warnings.push(this.#located(rawIssue, subpath));
  }

  /** Whether there are more issues than an error holds. */
  isFull(): boolean {
    return this.issues.length > MAX_ISSUES;
  }

  /** Starts on the fields of the model at the current path. */
  enterData(values: Dictionary): void {
    this.data = values;
    this.dataDepth = this.path.length;
  }

  /** Where the run stands. */
  position(): RunPosition {
    const { path, model, data, dataDepth, strict, secretDepth } = this;
    return { path: [...path], model, data, dataDepth, strict, secretDepth };
  }

  /** Goes to another position, and gives the one that it has left. */
  moveTo({ path, ...state }: RunPosition): RunPosition {
    const left = this.position();
    this.path.splice(0, this.path.length, ...path);
    Object.assign(this, state);
    return left;
  }

  /** Says that the value which the current runner is about to give was made from a secret. */
  concealResult(value: unknown): void {
    this.secrets.push(value);
    this.isResultSecret = this.secretDepth === 0;
  }

  /** Whether the last result was made from a secret. The next starts afresh. */
  takeResultSecrecy(): boolean {
    const { isResultSecret } = this;
    this.isResultSecret = false;
    return isResultSecret;
  }

  /** Validates an input that was made from a secret, so that no issue shows it and the result is concealed. */
  asSecret(runner: Runner, input: unknown): unknown {
    const { issues, warnings } = this;
    const [issueCount, warningCount] = [issues.length, warnings.length];
    this.secrets.push(input);
    const value = runner(input, this);
    for (const rawIssue of [...issues.slice(issueCount), ...warnings.slice(warningCount)])
      rawIssue.isSecret = true;
    this.concealResult(value);
    return value;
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
