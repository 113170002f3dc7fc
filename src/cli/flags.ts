// The flags of a settings class, worked out once from its plan.
import { DefinitionError } from "../base/definition-error.js";
import { toKebab } from "../base/names.js";
import type { Key } from "../base/objects.js";
import { formatPath, quote } from "../base/text.js";
import type { Declared, Plan } from "../settings/plan/plan.js";
import type { Route } from "../settings/plan/route.js";
import { groupOf, type Shape } from "../settings/plan/shape.js";

/** What an argument can set: a field, a group, an item or a key. */
export interface Destination {
  path: readonly Key[];
  /** One, or one for each branch of a union that has this place. */
  routes: readonly Route[];
}

/** A declared field or group as the command line sees it. */
export interface Flag extends Destination {
  routes: Route[];
  /** What is declared at its path, in the order of `routes`. */
  fields: [Declared, ...Declared[]];
  /** The flag that help and hints use. */
  name: string;
  /** The flags that come from the names and aliases of the field and its groups. */
  derived: Set<string>;
  /** The flags that `.flag()` has added, short and long. */
  added: Set<string>;
  /** The flags that come from an old name of the field or of one of its groups. */
  old: Set<string>;
  isPositional: boolean;
  isHidden: boolean;
  /** Whether fields are declared below it. */
  hasFields: boolean;
}

/** What a flag, as it is written, stands for. */
export interface Meaning {
  destination: Destination;
  /** It is the `--no-` form of a switch. */
  isNegated: boolean;
  /** It comes from `.renamedFrom()`. */
  isOld: boolean;
}

/** The flag that takes all the settings as one JSON object. No field can have this name. */
export const ROOT_FLAG: string = "--.";

/** A text that is the same for equal paths. */
export const idOf = (path: readonly Key[]): string => JSON.stringify(path);

/** `--debug` → `--no-debug`. */
export const negated = (name: string): string => `--no-${name.slice(2)}`;

/** Whether a flag has two dashes. */
export const isLong = (name: string): boolean => name.startsWith("--");

function isBoolean({ type }: Shape): boolean {
  return "values" in type
    ? type.values.every((value) => typeof value === "boolean")
    : type.kind === "boolean";
}

/** Whether a place is set by its flag alone, with no value. */
export function isSwitch({ routes }: Destination): boolean {
  return routes.every(({ shape }) => isBoolean(shape));
}

/** Whether a positional field takes all the arguments that are left. */
export function takesRest({ routes }: Destination): boolean {
  return routes.every(({ shape }) => shape.structure === "list" && !shape.isJson);
}

/** `<file>`: a positional field's name in messages. */
export function placeholderOf({ name }: Flag): string {
  return `<${name.slice(2)}>`;
}

/** Every way to write a flag, but for the `--no-` forms. */
export function namesOf({ derived, added, old }: Flag): string[] {
  return [...derived, ...added, ...old];
}

/** Whether one of a flag's names is only there for old command lines. */
export function isOldName({ derived, added }: Flag, name: string): boolean {
  return !derived.has(name) && !added.has(name);
}

/** The flags of a field under each flag of its group, or at the top if it has none. */
function joined(groupFlags: Iterable<string> | undefined, endings: readonly string[]): string[] {
  const stems = groupFlags ? Array.from(groupFlags, (name) => `${name}.`) : ["--"];
  return stems.flatMap((stem) => endings.map((ending) => stem + ending));
}

function addedNames({ shape, path }: Route): string[] {
  const { short, names = [] } = shape.schema.modifiers.flag ?? {};
  const refuse = (rule: string): never => {
    throw new DefinitionError("invalid_option", `.flag() of "${formatPath(path)}": ${rule}`);
  };
  if (short !== undefined && !/^-?[a-z\d?]$/i.test(short))
    refuse(`"short" must be one letter or digit, got ${quote(short)}`);
  const isName = (name: unknown): boolean =>
    typeof name === "string" && /^(?:--)?[^-.\s=][^\s=]*$/.test(name);
  if (!Array.isArray(names) || !names.every(isName))
    refuse('"names" must be a list of names with no space or "=", as in ["port"]');
  const long = names.map((name) => (isLong(name) ? name : `--${name}`));
  return short === undefined ? long : [`-${short.slice(-1)}`, ...long];
}

/** All the flags of one class. Making it throws if two fields would share a flag. */
export class FlagTable {
  /** In the order of declaration. */
  readonly flags: Flag[] = [];
  readonly positionals: readonly Flag[];
  /** By each way to write a flag. */
  readonly meanings: Map<string, Meaning> = new Map();
  private readonly byPath = new Map<string, Flag>();

  constructor(plan: Plan | undefined) {
    if (plan)
      this.reserve(ROOT_FLAG, {
        destination: { path: [], routes: [plan.root] },
        isNegated: false,
        isOld: false,
      });
    for (const field of plan?.declared ?? []) this.add(field);
    for (const flag of this.flags) {
      for (const name of namesOf(flag)) {
        const meaning = { destination: flag, isNegated: false, isOld: isOldName(flag, name) };
        this.reserve(name, meaning);
        if (isLong(name) && isSwitch(flag)) this.reserve(negated(name), { ...meaning, isNegated: true });
      }
    }
    this.positionals = this.flags.filter(({ isPositional }) => isPositional);
    const greedy = this.positionals.slice(0, -1).find(takesRest);
    if (greedy) {
      throw new DefinitionError(
        "invalid_option",
        `Only the last positional field may be a list, and "${formatPath(greedy.path)}" is not the last.`,
      );
    }
  }

  /** The flag of the field that is declared at a path. */
  at(path: readonly Key[]): Flag | undefined {
    return this.byPath.get(idOf(path));
  }

  private add(field: Declared): void {
    const { route, parents } = field;
    const { path } = route;
    const group = this.at(path.slice(0, -1));
    const { fields } = groupOf((parents.at(-1) ?? route).shape);
    const endings = fields.find(({ key }) => key === path.at(-1))?.names.map(toKebab) ?? [];
    const oldEndings = route.shape.schema.modifiers.renamedFrom?.names.map(toKebab) ?? [];
    const derived = joined(group?.derived, endings);
    const known = this.at(path);
    known?.fields.push(field);
    const flag = known ?? this.create(field, derived[0] ?? "");
    const { positional, hidden } = route.shape.schema.modifiers.flag ?? {};
    flag.routes.push(route);
    for (const name of derived) flag.derived.add(name);
    for (const name of joined(group?.derived, oldEndings)) flag.old.add(name);
    for (const name of joined(group?.old ?? [], [...endings, ...oldEndings])) flag.old.add(name);
    for (const name of addedNames(route)) flag.added.add(name);
    flag.isPositional ||= positional === true;
    flag.isHidden ||= hidden === true || group?.isHidden === true;
    if (group) group.hasFields = true;
  }

  private create(field: Declared, name: string): Flag {
    const flag: Flag = {
      path: field.route.path,
      routes: [],
      fields: [field],
      name,
      derived: new Set(),
      added: new Set(),
      old: new Set(),
      isPositional: false,
      isHidden: false,
      hasFields: false,
    };
    this.flags.push(flag);
    this.byPath.set(idOf(flag.path), flag);
    return flag;
  }

  private reserve(name: string, meaning: Meaning): void {
    const { destination, isNegated } = meaning;
    const rival = this.meanings.get(name);
    if (rival && (rival.destination !== destination || rival.isNegated !== isNegated)) {
      throw new DefinitionError(
        "duplicate_name",
        `The fields "${formatPath(rival.destination.path)}" and "${formatPath(destination.path)}" both answer to ${name}.`,
      );
    }
    this.meanings.set(name, meaning);
  }
}

const tables = new WeakMap<Plan, FlagTable>();

/** The flags for a plan. */
export function flagsOf(plan: Plan): FlagTable {
  const table = tables.get(plan) ?? new FlagTable(plan);
  tables.set(plan, table);
  return table;
}
