// Guesses which values are secret, and keeps them out of the comments that are copied.
import { toUpperSnake } from "../../base/names.js";
import { maskUrls } from "../../secrets/mask.js";
import { urlPasswords } from "../../secrets/mask-messages.js";
import type { FoundField } from "./field.js";

const SECRET_WORD =
  /(?:PASSWORDS?|PASSWD|PASSPHRASE|SECRETS?|TOKEN|(?:API|ACCESS|PRIVATE|MASTER|AUTH|APP)KEY)\d*$|^(?:DB|PG|(?:MY)?SQL|REDIS|SMTP|MAIL|FTP|ADMIN|ROOT|USER)?(?:PASS|PWD|PW)\d*$|^(?:KEYS?|CREDENTIALS?|CREDS|SALT|PEPPER|DSN|PIN|SIGNATURE|MNEMONIC)\d*$/;
/** A last word that makes a name one about a secret, as in `TOKEN_TTL` and `PASSWORD_FILE`. */
const ABOUT_A_SECRET =
  /^(?:FILE|PATH|DIR|URL|URI|ENDPOINT|HOST|PORT|ID|NAME|TYPE|HEADER|PREFIX|ALG|ALGORITHM|ISSUER|AUDIENCE|REGION|PROVIDER|ENABLED|TTL|EXPIRY|EXPIRES|EXPIRATION|LIFETIME|TIMEOUT|AGE|IN|MS|SECONDS|MINUTES|HOURS|DAYS|LENGTH|SIZE|LIMIT|ROUNDS)$/;
const HARMLESS_KEY =
  /(?:^|_)(?:PUBLIC|PUBLISHABLE|SITE|SORT|PARTITION|CACHE|ROUTING|FOREIGN)_(?:\w+_)?KEYS?$/;
/** Whoever has these may use them. */
const SECRET_ENDING = /(?:WEBHOOK(?:_UR[LI])?|_AUTH|AUTHORIZATION|CONNECTION_STRING)$/;
const IDENTIFIER = /(?:^|_)(?:ID|SID|UUID|SHA|COMMIT|VERSION|BUCKET|MODEL|NAME|HOST|PATH|DIR|FILE)$/;

/** How the tokens of well-known services start, then a JWT, a private key and a value that dotenvx encrypted. */
const KNOWN_TOKEN =
  /^(?:[sr]k[_-]|whsec_|gh[pousr]_|github_pat_|glpat-|xox[a-z]-|npm_|hf_|hvs\.|SG\.|AKIA|ASIA|AIza)[\w.-]{12}|^eyJ[\w-]+\.[\w-]+\.|PRIVATE KEY-----|^encrypted:|^Bearer \S{12}/;

/** Shorter values would be found inside ordinary words, so in a comment they count only as a word of their own. */
const MIN_QUOTED_LENGTH = 4;

/** Whether a name, or a path joined by underscores, says that its value is secret. */
export function isSecretName(name: string): boolean {
  const snake = toUpperSnake(name);
  const words = snake.split("_");
  if (SECRET_ENDING.test(snake)) return true;
  if (ABOUT_A_SECRET.test(words.at(-1) ?? "") || (HARMLESS_KEY.test(snake) && !/SECRET|PRIVATE/.test(snake)))
    return false;
  return words.some((word) => SECRET_WORD.test(word));
}

/** Whether a text has a long run of letters and digits that changes between them more often than words do. */
export function looksRandom(text: string): boolean {
  return (text.match(/[A-Za-z\d+]{16,}/g) ?? []).some(
    (run) => (run.match(/\d[A-Za-z]|[A-Za-z]\d|[a-z][A-Z]{2}/g) ?? []).length >= 3,
  );
}

/** Whether a value gives itself away as a secret. A password in a URL does not count: the library masks it. */
export function isSecretValue(text: string, name: string): boolean {
  return KNOWN_TOKEN.test(text) || (looksRandom(maskUrls(text)) && !IDENTIFIER.test(toUpperSnake(name)));
}

/** The texts of the secrets in these fields, line by line. */
export function secretTextsOf(fields: readonly FoundField[], outerName: string = ""): string[] {
  return fields.flatMap(({ key, samples, parts }) => {
    const name = `${outerName}_${key}`;
    const texts = samples.flatMap(({ value }) => {
      if (value === null || typeof value === "boolean") return [];
      const text = String(value);
      return isSecretName(name) || isSecretValue(text, name) ? text.split("\n") : urlPasswords(text);
    });
    return [...texts.map((text) => text.trim()).filter(Boolean), ...secretTextsOf(parts, name)];
  });
}

/** Whether a comment holds one of the secrets, or what may be another, such as an earlier password. */
export function mayQuoteSecret(comment: string, secrets: readonly string[]): boolean {
  const words = [...comment.split(/[^\p{L}\d]+/u), ...comment.split(/[\s"'`]+/)];
  const isQuoted = (secret: string): boolean =>
    secret.length < MIN_QUOTED_LENGTH ? words.includes(secret) : comment.includes(secret);
  if (secrets.some(isQuoted) || maskUrls(comment) !== comment) return true;
  const assigned = comment.matchAll(/([\w.-]{1,128})["']?\s?(?:=\s*\S|:\s*(?:["']|\S+$))/g);
  if ([...assigned].some(([, name = ""]) => isSecretName(name))) return true;
  return comment.split(/[\s"'`=]/).some((word) => isSecretValue(word, ""));
}
