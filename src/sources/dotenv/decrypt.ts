// Reads the `encrypted:` values that dotenvx writes. The cryptography is all eciesjs's.
import { errorCode, resolvePath } from "../../base/paths.js";
import { builtin } from "../../base/platform.js";
import { readTextFiles } from "../files/locate.js";
import type { Problem, SourceContext } from "../source.js";
import type { DotenvFile } from "./evaluate.js";
import { scanDotenv } from "./scan.js";

/** The part of eciesjs that is used. */
interface Ecies {
  decrypt(privateKey: string, data: Uint8Array): Uint8Array;
}

/** A private key in hex, under the name of its variable. */
interface PrivateKey {
  name: string;
  hex: string;
}

const MARK = "encrypted:";
const PUBLIC_KEY = "DOTENV_PUBLIC_KEY";
/** What the name of each private key's variable starts with. */
export const PRIVATE_KEY: string = "DOTENV_PRIVATE_KEY";
/** The file in which dotenvx keeps those variables. */
export const KEYS_FILE: string = ".env.keys";

function failure(reason: string, hint: string): Problem {
  return { code: "source_failed", message: `cannot be decrypted: ${reason}`, hint };
}

/** Looks beside this package, and then in the working directory, as a bundle has no place of its own. */
function loadEcies(): Ecies | Problem {
  for (const from of [import.meta.url, resolvePath("index.js")].filter(Boolean)) {
    try {
      return builtin("module").createRequire(from)("eciesjs");
    } catch (error) {
      if (errorCode(error) !== "MODULE_NOT_FOUND" || !String(error).includes("'eciesjs'"))
        return failure("the package eciesjs could not be loaded", "npm install eciesjs");
    }
  }
  return failure("the package eciesjs is not installed", "npm install eciesjs");
}

/** The variable for a file's key. It is named after the public key in the file, or else after the file. */
function keyVariableOf({ path, assignments }: DotenvFile): string {
  const publicKey = assignments.find(({ name }) => name.startsWith(PUBLIC_KEY));
  if (publicKey) return publicKey.name.replace(PUBLIC_KEY, PRIVATE_KEY);
  const parts = builtin("path")
    .basename(path)
    .toUpperCase()
    .replace(/\.TXT$/, "")
    .split(".");
  return [PRIVATE_KEY, ...parts.slice(2, 4)].join("_");
}

/** The keys among some variables, those called `first` ahead of the others. Commas separate several keys. */
function keysAmong(variables: readonly (readonly [string, unknown])[], first: string): PrivateKey[] {
  return variables
    .filter(([name]) => name.startsWith(PRIVATE_KEY))
    .sort(([a], [b]) => Number(b === first) - Number(a === first))
    .flatMap(([name, value]) =>
      String(value ?? "")
        .split(",")
        .map((hex) => ({ name, hex: hex.trim() })),
    )
    .filter(({ hex }) => hex !== "");
}

/** Decrypts the values of one file. Nothing is loaded or read before a value needs it. */
export class Decrypter {
  private readonly file: DotenvFile;
  private readonly ctx: SourceContext;
  private readonly variable: string;
  private readonly environmentKeys: readonly PrivateKey[];
  private fileKeys: readonly PrivateKey[] | undefined;
  private ecies: Ecies | Problem | undefined;

  constructor(file: DotenvFile, ctx: SourceContext) {
    this.file = file;
    this.ctx = ctx;
    this.variable = keyVariableOf(file);
    this.environmentKeys = keysAmong(Object.entries(ctx.env), this.variable);
  }

  /** The plain text of a value, why there is none, or nothing if the value is not encrypted. */
  decrypt(value: string): string | Problem | undefined {
    if (!value.startsWith(MARK)) return undefined;
    this.ecies ??= loadEcies();
    if ("code" in this.ecies) return this.ecies;
    const encoded = value.slice(MARK.length);
    return (
      tryKeys(this.ecies, this.environmentKeys, encoded) ??
      tryKeys(this.ecies, this.keysInFiles(), encoded) ??
      this.noKey()
    );
  }

  /** dotenvx writes `.env.keys` beside the file, or in the folder where it is run. */
  private keysInFiles(): readonly PrivateKey[] {
    if (this.fileKeys) return this.fileKeys;
    const folders = new Set([builtin("path").dirname(this.file.path), this.ctx.baseDir]);
    const paths = [...folders].map((folder) => resolvePath(KEYS_FILE, folder));
    const assignments = readTextFiles(paths, {}, this.ctx).flatMap(
      ({ text }) => scanDotenv(text, undefined, () => false).assignments,
    );
    this.fileKeys = keysAmong(
      assignments.map(({ name, value }) => [name, value]),
      this.variable,
    );
    return this.fileKeys;
  }

  private noKey(): Problem {
    const { variable } = this;
    const isOwn = ({ name }: PrivateKey): boolean => name === variable;
    const isInEnvironment = this.environmentKeys.some(isOwn);
    if (!isInEnvironment && !this.keysInFiles().some(isOwn))
      return failure(`${variable} is not set`, `set ${variable} in the environment, or put it in .env.keys`);
    return failure(
      `${variable}${isInEnvironment ? "" : " in .env.keys"} is not its key, or the value is damaged`,
      `set ${variable} to the private key that dotenvx made for this file`,
    );
  }
}

/** As dotenvx does, tries every key whatever its name. The cipher is authenticated, so a wrong one gives nothing. */
function tryKeys(ecies: Ecies, keys: readonly PrivateKey[], encoded: string): string | undefined {
  for (const { hex } of keys) {
    try {
      const data = Uint8Array.from(atob(encoded), (char) => char.charCodeAt(0));
      return new TextDecoder("utf-8", { ignoreBOM: true }).decode(ecies.decrypt(hex, data));
    } catch {
      // The error is dropped, as it may quote the key.
    }
  }
  return undefined;
}
