// Finds the passwords in connection strings that are not of the form `scheme://user:password@host`.

type Range = [start: number, end: number];

const PLACE =
  "(?:host(?:addr|name)?|server|addr(?:ess)?|port|data ?source|dsn|driver|database|dbname|initial catalog|user(?: ?id| ?name)?|uid)";
/** `Server=db;User Id=app`, as ODBC, ADO.NET and JDBC write it. */
const AFTER_SEMICOLON = new RegExp(`; ?${PLACE} ?=`, "i");
/** `host=db user=app`, as libpq writes it, or `mysql:host=db`. Prose does not start with a pair. */
const STARTS_WITH_PAIR = new RegExp(`^\\s*(?:[\\w.:-]+|${PLACE}) ?=`, "i");
const NAMES_PLACE = new RegExp(`(?:^|[\\s:])${PLACE} ?=`, "i");
/** `cache:6380,password=…`, as clients of Redis write it. */
const STARTS_WITH_ENDPOINT = /^[\w.-]+:\d+,/;

const PASSWORD_KEY = /\b\w{0,16}(?:password|passwd|pwd) {0,8}= {0,8}/gi;
/** An unclosed quote runs to the end. */
const QUOTED = /'(?:[^'\\]|\\.?|''){0,4096}'?|"(?:[^"]|""){0,4096}"?|\{(?:[^}]|\}\}){0,4096}\}?/sy;
const IN_QUERY = /[^&;\s]*/y;
const UP_TO_SEMICOLON = /[^;\n]*/y;
const UP_TO_COMMA = /[^,\n]*/y;
const UP_TO_SPACE = /\S*(?:(?<=\\) \S*){0,64}/y;

const ORACLE_LOGIN = /(jdbc:oracle:\w{1,8}:[^\s/@]{1,128}\/)("[^"]{1,256}"|\S{1,256})@/gi;
/** `user/password@host:1521/service`, which without its `jdbc:` could also be ordinary text. */
const BARE_ORACLE_LOGIN = /^(\w+\/)(\S{1,256})@(?=\/\/|[\w.-]+[:/])/g;

function endOf(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return start + (pattern.exec(text)?.[0].length ?? 0);
}

/** Gives the pattern for the password that follows a separator, or nothing where the text is ordinary. */
function readerFor(text: string, isRejected: boolean): (separator: string) => RegExp | undefined {
  const isUrl = text.includes("://") || text.startsWith("jdbc:");
  const hasSemicolons = AFTER_SEMICOLON.test(text);
  const hasPairs = isRejected || hasSemicolons || (STARTS_WITH_PAIR.test(text) && NAMES_PLACE.test(text));
  const hasCommas = isRejected || STARTS_WITH_ENDPOINT.test(text);
  return (separator) => {
    if (separator === "?" || separator === "&") return isUrl || hasPairs ? IN_QUERY : undefined;
    if (separator === ",") return hasCommas ? UP_TO_COMMA : undefined;
    if (hasPairs) return separator === ";" || hasSemicolons ? UP_TO_SEMICOLON : UP_TO_SPACE;
    return isUrl && separator === ";" ? IN_QUERY : undefined;
  };
}

function keywordPasswords(text: string, isRejected: boolean): Range[] {
  const patternAfter = readerFor(text, isRejected);
  const ranges: Range[] = [];
  for (const { 0: key, index } of text.matchAll(PASSWORD_KEY)) {
    if (index < (ranges.at(-1)?.[1] ?? 0)) continue;
    const before = text.slice(Math.max(0, index - 8), index).trimEnd();
    const pattern = patternAfter(before.slice(-1));
    // A URL ends at a space, so what follows one is no part of it.
    if (!pattern || (pattern === IN_QUERY && key.endsWith(" "))) continue;
    const start = index + key.length;
    const end = endOf(pattern, text, endOf(QUOTED, text, start));
    if (end > start) ranges.push([start, end]);
  }
  return ranges;
}

function loginPasswords(text: string, login: RegExp): Range[] {
  return Array.from(text.matchAll(login), ({ 0: whole, 1: user = "", index }) => [
    index + user.length,
    index + whole.length - "@".length,
  ]);
}

/**
 * Where the passwords lie, in order: in a URL's parameters, in `key=value` pairs and in an Oracle login.
 * Pairs count only beside a key such as `host` or `User Id`, unless the text is rejected input.
 */
export function connectionPasswords(text: string, isRejected: boolean = false): Range[] {
  const found = [
    ...keywordPasswords(text, isRejected),
    ...loginPasswords(text, ORACLE_LOGIN),
    ...(isRejected ? loginPasswords(text, BARE_ORACLE_LOGIN) : []),
  ];
  const ranges: Range[] = [];
  for (const range of found.sort(([a], [b]) => a - b)) {
    const last = ranges.at(-1);
    if (last && range[0] <= last[1]) last[1] = Math.max(last[1], range[1]);
    else ranges.push(range);
  }
  return ranges;
}
