// Finds the prefix and the groups in the names of variables, and gives each variable its field.
import { MAX_DEPTH } from "../../base/limits.js";
import { toUpperSnake } from "../../base/names.js";
import { append } from "../../base/objects.js";
import { DEFAULT_DELIMITER } from "../../settings/plan/options.js";
import { type FoundField, foundField, itemOf, keyFor } from "./field.js";
import type { Variable } from "./variables.js";

/** Fields, and the options under which they answer to the variables that they were made from. */
export interface Naming {
  fields: FoundField[];
  /** With its underscore, or `""`. */
  prefix: string;
  delimiter: string;
}

/** A variable, with what is left of its name inside a group. One outside the prefix has nothing left. */
interface Member extends Variable {
  rest: string | undefined;
}

/** Words that name a part of an app, and so make a group sooner than a prefix. */
const COMPONENT =
  /^(?:DB|DATABASE|PG|POSTGRES|MYSQL|MONGO|MONGODB|REDIS|CACHE|SMTP|MAIL|EMAIL|S3|JWT|AUTH|LOG)$/;
/** Other programs set variables that start with these, and each would be warned of as unknown. */
const SET_BY_OTHERS =
  /^(?:NODE|NPM|PNPM|YARN|AWS|AZURE|GOOGLE|GITHUB|GITLAB|GIT|CI|RUNNER|VERCEL|NETLIFY|RAILWAY|RENDER|FLY|HEROKU|KUBERNETES|DOCKER|NEXT|OTEL|JAVA|SSH|SSL|XDG|LC|TERM)$/;
/** Words that start unrelated names. */
const NO_SUBJECT = /^(?:ENABLE|DISABLE|USE|ALLOW|ALLOWED|SHOW|SKIP|FORCE|IS|HAS|NO|MAX|MIN|DEFAULT|NUM)$/;
/** How many names must start with a word to make it a group, where no `__` says so. */
const MIN_GROUP_SIZE = 3;

/** The first word with its underscore, if one underscore joins it to a word that can start a key. */
function leadOf(name: string): string | undefined {
  return /^[A-Z][A-Z\d]*_(?=[A-Z])/.exec(name)?.[0];
}

function isSubject(word: string, prefix: string): boolean {
  return !NO_SUBJECT.test(word) && (prefix !== "" || !SET_BY_OTHERS.test(word));
}

/** The words that all names start with, or the one that two in three do, as `APP_` beside `NODE_ENV`. */
function prefixOf(names: readonly string[], found: string = ""): string {
  const byLead = new Map<string, string[]>();
  for (const name of names) append(byLead, leadOf(name.slice(found.length)) ?? "", name);
  const [lead = "", sharing = []] = [...byLead].sort(([, a], [, b]) => b.length - a.length)[0] ?? [];
  const word = lead.slice(0, -1);
  const isShared =
    sharing.length === names.length || (found === "" && sharing.length * 3 >= names.length * 2);
  const isPrefix = lead !== "" && sharing.length > 1 && isSubject(word, found) && !COMPONENT.test(word);
  return isShared && isPrefix ? prefixOf(sharing, found + lead) : found;
}

/** Whether the library derives this very part of a variable's name from its key. */
function isDerived(part: string): boolean {
  return toUpperSnake(keyFor(part)) === part;
}

/** A group whose keys count from 0 is a list, if its items are alike and all there. */
function asList(group: FoundField): FoundField {
  const isPlain = ({ variable, isOptional, parts }: FoundField): boolean =>
    variable === undefined && !isOptional && parts.every(isPlain);
  const isMixed = ({ kind, parts }: FoundField): boolean => kind === "mixed" || parts.some(isMixed);
  const keys = new Set(group.parts.map(({ key }) => key));
  if (!group.parts.every((part, index) => keys.has(String(index)) && isPlain(part))) return group;
  const parts = itemOf(group.parts);
  return parts.some(isMixed) ? group : { ...group, kind: "list", parts };
}

class FieldNamer {
  private readonly prefix: string;
  private readonly delimiter: string;

  constructor(prefix: string, delimiter: string) {
    this.prefix = prefix;
    this.delimiter = delimiter;
  }

  /** The fields of one group, each where its first variable stands. */
  fieldsOf(members: readonly Member[], depth: number): FoundField[] {
    const groups = this.groupsAmong(members, depth);
    const derived = members.flatMap(({ rest }) => (rest !== undefined && isDerived(rest) ? [rest] : []));
    const taken = new Set([...groups.keys(), ...derived]);
    return members.flatMap((member) => {
      const head = this.headOf(member);
      const siblings = groups.get(head);
      if (!siblings) return [this.scalar(member, taken)];
      return siblings[0] === member ? [this.group(head, siblings, depth)] : [];
    });
  }

  private headOf({ rest = "" }: Member): string {
    const end = rest.indexOf(this.delimiter);
    return end > 0 ? rest.slice(0, end) : "";
  }

  private groupsAmong(members: readonly Member[], depth: number): Map<string, Member[]> {
    const byHead = new Map<string, Member[]>();
    for (const member of members) append(byHead, this.headOf(member), member);
    const scalars = new Set(members.map(({ rest }) => rest));
    const isGroup = (head: string, size: number): boolean =>
      this.delimiter === DEFAULT_DELIMITER
        ? depth < MAX_DEPTH / 2
        : depth === 0 && size >= MIN_GROUP_SIZE && /^[A-Z]/.test(head) && isSubject(head, this.prefix);
    return new Map(
      [...byHead].filter(
        ([head, { length }]) => isDerived(head) && !scalars.has(head) && isGroup(head, length),
      ),
    );
  }

  private group(head: string, siblings: readonly Member[], depth: number): FoundField {
    const inside = siblings.map((each) => ({
      ...each,
      rest: each.rest?.slice((head + this.delimiter).length),
    }));
    const parts = this.fieldsOf(inside, depth + 1);
    const heading = parts[0]?.heading.splice(0) ?? [];
    return asList(foundField({ key: keyFor(head), kind: "group", parts, heading }));
  }

  /** A name that no key would give is spelt out, under a key that nothing else in the group has. */
  private scalar({ name, rest, field }: Member, taken: Set<string>): FoundField {
    const wanted = keyFor(rest ?? name);
    if (rest !== undefined && isDerived(rest))
      return { ...field, key: wanted, variable: name === name.toUpperCase() ? undefined : name };
    let key = wanted;
    for (let count = 2; taken.has(toUpperSnake(key)); count++) key = `${wanted}${count}`;
    taken.add(toUpperSnake(key));
    return { ...field, key, variable: name };
  }
}

/**
 * Names the fields for these variables. `DB_HOST`, `DB_PORT` and `DB_USER` make a group too, unless some name
 * nests with `__` or `keepsDelimiter` is set.
 */
export function nameFields(variables: readonly Variable[], keepsDelimiter: boolean): Naming {
  const prefix = prefixOf(variables.map(({ name }) => name.toUpperCase()));
  const members = variables.map((variable) => {
    const upper = variable.name.toUpperCase();
    return { ...variable, rest: upper.startsWith(prefix) ? upper.slice(prefix.length) : undefined };
  });
  const isNested = members.some(({ rest }) => rest?.includes(DEFAULT_DELIMITER, 1));
  const delimiter = isNested || keepsDelimiter ? DEFAULT_DELIMITER : "_";
  const fields = new FieldNamer(prefix, delimiter).fieldsOf(members, 0);
  const hasGroups = fields.some(({ kind }) => kind !== "scalar");
  return { fields, prefix, delimiter: hasGroups ? delimiter : DEFAULT_DELIMITER };
}
