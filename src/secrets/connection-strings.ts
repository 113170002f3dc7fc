// Finds the credentials in text that are not of the form `scheme://user:password@host`.

/** A part of a text. */
export type Range = [start: number, end: number];

/**
 * How much counts as a credential. A plain model may carry a signed URL as data, so it hides only `"passwords"`.
 * Settings and messages hide all `"credentials"`. `"rejected"` input may have lost what made it a URL.
 */
export type Caution = "passwords" | "credentials" | "rejected";

const PLACE =
  "host(?:addr|name)?|server|addr(?:ess)?|port|data ?source|dsn|driver|database|dbname|initial catalog|user(?: ?id| ?name)?|uid";
const CLOUD_PLACE = `${PLACE}|account(?:name)?|\\w{0,16}endpoint\\w{0,16}`;

/** Tells a connection string from prose by a key that names a place or a user. */
function pairTests(place: string): Record<"afterSemicolon" | "atStart" | "anywhere", RegExp> {
  return {
    // `Server=db;User Id=app`, as ODBC, ADO.NET and JDBC write it.
    afterSemicolon: new RegExp(`; ?(?:${place}) ?=`, "i"),
    // `host=db user=app`, as libpq writes it, or `mysql:host=db`. Prose does not start with a pair.
    atStart: new RegExp(`^\\s*(?:[\\w.:-]+|${place}) ?=`, "i"),
    anywhere: new RegExp(`(?:^|[\\s:])(?:${place}) ?=`, "i"),
  };
}

const PASSWORD_TESTS = /* @__PURE__ */ pairTests(PLACE);
const CREDENTIAL_TESTS = /* @__PURE__ */ pairTests(CLOUD_PLACE);

const PASSWORD_KEY = /\b(\w{0,16}(?:password|passwd|pwd)) {0,8}= {0,8}/gi;
const CREDENTIAL_KEY =
  /(?<![\w.-])([\w.-]*(?:pass(?:word|wd|phrase)|pwd|secret|token|key|sig|signature)) {0,8}= {0,8}/gi;
/** Keys that end as a credential's do, but hold a path, a public value or the name of a column. */
const HARMLESS_KEY = /(?:ssl|public|partition|row|sort|foreign)[_.-]?key$/i;

/** An unclosed quote runs to the end. */
const QUOTED = /'(?:[^'\\]|\\.?|''){0,4096}'?|"(?:[^"]|""){0,4096}"?|\{(?:[^}]|\}\}){0,4096}\}?/sy;
const IN_QUERY = /[^&;\s]*/y;
/** To most parsers a semicolon is part of a parameter, so it ends one only before another `key=`. */
const IN_QUERY_WITH_SEMICOLONS = /[^&;\s]*(?:;(?![\w.-]{1,64}=)[^&;\s]+){0,64}/y;
const UP_TO_BRACKET = /[^,)\s]*/y;
const UP_TO_SEMICOLON = /[^;\n]*/y;
const UP_TO_COMMA = /[^,\n]*/y;
const UP_TO_SPACE = /\S*(?:(?<=\\) \S*){0,64}/y;

// In each of these the credential is what follows the first group.
const ORACLE_LOGIN = /(jdbc:oracle:\w{1,8}:[^\s/@]{1,128}\/)(?:"[^"]{1,256}"|\S{1,256})(?=@)/gi;
/** `user:password@tcp(host)/db`, as Go's MySQL driver reads it. */
const GO_LOGIN =
  /((?<![^\s"'=/])[\w.@-]{1,128}:)(?!\/\/)\S{1,256}(?=@(?:(?:tcp|unix|cloudsql)[\w-]{0,16}\(|\([\w.:[\]-]{1,256}\)\/|\/\w{1,64}(?:\?|$)))/g;
/** MongoDB's `authMechanismProperties=AWS_SESSION_TOKEN:…`. */
const MONGO_TOKEN = /([=,]AWS_SESSION_TOKEN(?::|%3A))[^&,\s]+/gi;
/** `user/password@host:1521/service`, which without its `jdbc:` could also be ordinary text. */
const BARE_ORACLE_LOGIN = /^(\w+\/)\S{1,256}(?=@(?:\/\/|[\w.-]+[:/]))/g;

const LOGINS: Record<Caution, readonly RegExp[]> = {
  passwords: [ORACLE_LOGIN],
  credentials: [ORACLE_LOGIN, GO_LOGIN, MONGO_TOKEN],
  rejected: [ORACLE_LOGIN, GO_LOGIN, MONGO_TOKEN, BARE_ORACLE_LOGIN],
};

function endOf(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return start + (pattern.exec(text)?.[0].length ?? 0);
}

/** Gives a test of whether a position lies in a URL. The positions must be asked for in order. */
function urlTest(text: string, isWide: boolean): (index: number) => boolean {
  const urls = text.matchAll(isWide ? /(?::\/\/|\b(?:jdbc|file|sqlite3?):)\S*/g : /(?::\/\/|\bjdbc:)\S*/g);
  let url = urls.next().value;
  return (index) => {
    while (url && url.index + url[0].length <= index) url = urls.next().value;
    return url !== undefined && url.index < index;
  };
}

/** JDBC drivers also put a pair after `(` or `,` (MySQL), `/` or `,` (Teradata) and `:` (Db2). */
function jdbcReader(text: string, separator: string): RegExp | undefined {
  if (separator === ":") return UP_TO_SEMICOLON;
  if (!/[(,/]/.test(separator)) return undefined;
  return /^jdbc:[\w:+-]{1,64}\/\/[^/=]{0,512}=?\(/.test(text) ? UP_TO_BRACKET : UP_TO_COMMA;
}

/** Gives the pattern for the value of the key at a position, or nothing where the text is ordinary. */
function readerFor(text: string, caution: Caution): (key: string, index: number) => RegExp | undefined {
  const isWide = caution !== "passwords";
  const tests = isWide ? CREDENTIAL_TESTS : PASSWORD_TESTS;
  const isInUrl = urlTest(text, isWide);
  const isJdbc = isWide && text.startsWith("jdbc:");
  const inQuery = isWide ? IN_QUERY_WITH_SEMICOLONS : IN_QUERY;
  const startsAsUrl = /^(?:jdbc:|[\w+.-]+:\/\/[^\s;]*;)/.test(text);
  const hasSemicolons = tests.afterSemicolon.test(text);
  const startsWithPair = tests.atStart.test(text);
  const hasPairs = hasSemicolons || (startsWithPair && tests.anywhere.test(text));
  // `cache:6380,password=…`, as clients of Redis write it.
  const endpoint = /^[\w.-]+(:\d+)?,(?=\S|(?<=:\d+,))/.exec(text);
  return (key, index) => {
    const before = text.slice(Math.max(0, index - 8), index);
    const separator = before.trimEnd().slice(-1);
    const isPassword = /passw|pwd/i.test(key);
    const isSuspect = isPassword && caution === "rejected";
    if (separator === "?" || separator === "&" || (separator === "#" && isWide && isInUrl(index)))
      return isInUrl(index) || hasPairs || caution === "rejected" ? inQuery : undefined;
    const ofDriver = isJdbc && jdbcReader(text, separator);
    if (ofDriver) return ofDriver;
    if (separator === ",")
      return isSuspect || endpoint?.[1] || (endpoint && isWide && isPassword) ? UP_TO_COMMA : undefined;
    if (isSuspect || (hasPairs && (isPassword || startsWithPair || separator === ";")))
      return separator === ";" || hasSemicolons ? UP_TO_SEMICOLON : UP_TO_SPACE;
    return separator === ";" && (startsAsUrl || isInUrl(index)) ? IN_QUERY : undefined;
  };
}

function keywordRanges(text: string, caution: Caution): Range[] {
  const ranges: Range[] = [];
  let patternFor: ReturnType<typeof readerFor> | undefined;
  for (const match of text.matchAll(caution === "passwords" ? PASSWORD_KEY : CREDENTIAL_KEY)) {
    const { 0: opening, 1: key = "", index } = match;
    if (index < (ranges.at(-1)?.[1] ?? 0) || HARMLESS_KEY.test(key)) continue;
    patternFor ??= readerFor(text, caution);
    const pattern = patternFor(key, index);
    // A URL ends at a space, so what follows one is no part of it.
    const isInQuery = pattern === IN_QUERY || pattern === IN_QUERY_WITH_SEMICOLONS;
    if (!pattern || (isInQuery && opening.endsWith(" "))) continue;
    const start = index + opening.length;
    const mayBeQuoted = !isInQuery || text[index - 1] === ";";
    const end = endOf(pattern, text, mayBeQuoted ? endOf(QUOTED, text, start) : start);
    // `useToken=true` is a switch.
    const isSwitch = /^(?:true|false)$/i.test(text.slice(start, end)) && !/passw|pwd/i.test(key);
    if (end > start && !isSwitch) ranges.push([start, end]);
  }
  return ranges;
}

/** Where the credentials lie in a URL's parameters, in `key=value` pairs and in the logins of Oracle and Go. */
export function connectionRanges(text: string, caution: Caution): Range[] {
  const ranges = text.includes("=") ? keywordRanges(text, caution) : [];
  for (const login of LOGINS[caution]) {
    for (const { 0: found, 1: lead = "", index } of text.matchAll(login))
      ranges.push([index + lead.length, index + found.length]);
  }
  return ranges;
}
