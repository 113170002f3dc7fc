// Takes loaded settings apart into the inputs that give them, for flags and for variables alike.
import { DefinitionError } from "../../base/definition-error.js";
import { isObject, type Key, keysOf } from "../../base/objects.js";
import { hasRule } from "../../schema/core/field-rules.js";
import { holdsSecret } from "../../schema/core/inspect.js";
import { notesOf } from "../../schema/core/notes.js";
import { schemaOfInstance } from "../../schema/model/instance.js";
import { hasSecretAt, isConcealed } from "../../schema/secrecy/secrets-in.js";
import { unknown } from "../../schema/types/wrappers.js";
import { holdsOneWay, isOneWay } from "../../settings/plan/one-way.js";
import type { LoadOptions } from "../../settings/plan/options.js";
import { isSamePath, type Plan, planOf } from "../../settings/plan/plan.js";
import { groupOf, type Shape, shapeOf } from "../../settings/plan/shape.js";
import { provenanceOf } from "../../settings/report/provenance.js";
import { gives, type LoadedValue, type Purpose, partOf, undo, unwritable, variantOf } from "./undo.js";

/** The input for one field. A list or a record is one, and a group is taken apart where it can be. */
export interface WrittenValue {
  path: readonly Key[];
  shape: Shape;
  /** JSON data, which `inputText` turns into text. */
  data: unknown;
}

/** What `writeSettings` gives. */
export interface WrittenSettings {
  /** The names that the settings were loaded under. */
  plan: Plan;
  /** In the order of declaration. */
  values: readonly WrittenValue[];
}

interface WriteOptions {
  revealSecrets?: boolean | undefined;
}

function isSecret({ value, shape, node }: LoadedValue, holder: object, key: Key): boolean {
  if (isConcealed(holder, key) || hasSecretAt([key, value]) || node?.isFromSecret()) return true;
  return holdsOneWay(shape) && holdsSecret(shape.schema);
}

class SettingsWriter implements WrittenSettings {
  readonly plan: Plan;
  readonly values: WrittenValue[] = [];
  private readonly options: WriteOptions & LoadOptions;

  constructor(plan: Plan, options: WriteOptions & LoadOptions) {
    this.plan = plan;
    this.options = options;
  }

  /** Collects the fields of a group. A default of one around it may have values that must be taken back. */
  addFields(loaded: LoadedValue, holder: object, group: Shape, isUnderDefault: boolean): void {
    const { fields, indexes } = groupOf(group);
    for (const { key, shape } of fields) {
      const field = partOf(loaded, key, shape);
      if (notesOf(holder)?.unset?.includes(key) && this.isBestUnset(field)) continue;
      this.add(field, holder, key, isUnderDefault);
    }
    for (const key of keysOf(holder).filter((each) => !indexes.has(each))) {
      const isExtra = loaded.node
        ? loaded.node.resolved().unknown?.has(key)
        : group.type.kind === "object" && group.type.options.extra === "allow";
      if (isExtra) this.add(partOf(loaded, key, shapeOf(unknown())), holder, key, false);
    }
  }

  /** Setting a deprecated field only adds a warning, and the input of a derived default is not kept. */
  private isBestUnset({ path, shape }: LoadedValue): boolean {
    if (shape.schema.modifiers.meta?.deprecated) return true;
    return hasRule(this.plan.root.shape.schema, path, "defaults") && holdsOneWay(shape);
  }

  private add(loaded: LoadedValue, holder: object, key: Key, isUnderDefault: boolean): void {
    const { value, shape, node } = loaded;
    const group = this.groupAt(loaded);
    if (group && isObject(value) && (this.options.revealSecrets || !isConcealed(holder, key))) {
      const count = this.values.length;
      this.addFields(loaded, value, group, isUnderDefault || shape.defaulted !== undefined);
      // An optional group stays absent unless something touches it.
      if (this.values.length === count && shape.isOptional) this.put(loaded, {});
    } else if (value === undefined && !isOneWay(shape)) {
      if (shape.isOptional && !shape.isNullable && (isUnderDefault || node)) this.put(loaded, null);
    } else {
      const data = this.options.revealSecrets ? undo(loaded) : this.publicData(loaded, holder, key);
      if (data !== "" || !(this.options.ignoreEmpty || shape.isSecret)) this.put(loaded, data);
      else if (!gives(shape.schema, undefined, value))
        throw unwritable(loaded, "empty text would not set it");
    }
  }

  /** The shape of a group that is written field by field. */
  private groupAt({ path, value, shape }: LoadedValue): Shape | undefined {
    const hasFields = this.plan.declared.some(({ route }) => isSamePath(route.path.slice(0, -1), path));
    if (!isObject(value) || isOneWay(shape) || shape.isSecret || !hasFields) return undefined;
    const group = variantOf(shape, value);
    return group.structure === "group" && !isOneWay(group) && !group.isSecret ? group : undefined;
  }

  /** Records merge, so one can do without its secret entries. Anything else with a secret in it is left out. */
  private publicData(loaded: LoadedValue, holder: object, key: Key): unknown {
    const { value, shape } = loaded;
    const { type } = shape;
    if (!isSecret(loaded, holder, key)) {
      const data = undo(loaded);
      return hasSecretAt(data) ? undefined : data;
    }
    const isIndivisible = shape.isSecret || isOneWay(shape) || isConcealed(holder, key);
    if (isIndivisible || type.kind !== "record" || type.options.merge === false || !isObject(value))
      return undefined;
    const entries = keysOf(value)
      .map((name) => [name, this.publicData(partOf(loaded, name, shapeOf(type.value)), value, name)])
      .filter(([, data]) => data !== undefined);
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  }

  private put({ path, shape }: LoadedValue, data: unknown): void {
    if (data !== undefined) this.values.push({ path, shape, data });
  }
}

/**
 * The inputs from which equal settings load, without secrets of any kind unless `revealSecrets` is set.
 * Throws a `ValidationError` for a value that no input is known to give.
 */
export function writeSettings(
  settings: object,
  options: WriteOptions,
  purpose: Purpose = { caller: "writeSettings", form: "text" },
): WrittenSettings {
  const schema = schemaOfInstance(settings);
  if (!schema)
    throw new DefinitionError("not_a_schema", `${purpose.caller} takes an instance of a Settings class.`);
  const shape = shapeOf(schema);
  const load = provenanceOf(settings);
  const loadOptions = load?.inputs.options ?? groupOf(shape).options;
  const writer = new SettingsWriter(planOf(schema, loadOptions), { ...loadOptions, ...options });
  writer.addFields({ path: [], value: settings, shape, node: load?.merged, purpose }, settings, shape, false);
  return writer;
}
