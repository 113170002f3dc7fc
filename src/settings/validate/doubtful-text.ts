// Text that is valid, and yet is probably not what was meant. No message here quotes the text.

import { codePointOf, INVISIBLE } from "../../base/text.js";
import { passwordRange } from "../../secrets/mask.js";
import type { AnyLayer } from "../read/read.js";

/** Why a value is doubted, and what to do about it. */
export interface Doubt {
  message: string;
  hint?: string | undefined;
  /** `suspicious_value` unless a source says otherwise. */
  code?: string;
}

const REFERENCE = /\$\{[A-Z_][A-Z\d_]*(?::?[-+?][^{}]{0,200})?\}/;
const RUN_THE_TOOL = "start the app through the tool that fills it in";
const TEMPLATE = "see to it that the template is rendered, and that the value it names is set";

/** What stands in a value's place when the tool that should fill it in has not. */
const PLACEHOLDERS: readonly (readonly [pattern: RegExp, what: string, hint: string])[] = [
  [
    /^(?:Bearer |Basic )?undefined$|^undefined[/:]\S*$|:\/\/(?:\S*[:@/])?undefined(?=[:@/]|$)/,
    'the word "undefined"',
    "the code that set it read a value that was not there",
  ],
  [
    /\[object (?:Object|Promise)\]/,
    'the text "[object …]"',
    "the code that set it turned an object into text: write it as JSON",
  ],
  [
    /\$\{\{ *(?:secrets|vars|env|inputs|github|steps|needs|matrix)\./,
    "a GitHub Actions expression",
    "such an expression is only filled in inside the workflow's own file",
  ],
  [/\{\{resolve:[a-z-]+:|\$\{(?:AWS::\w+|Token\[[\w.]+\])\}/, "a CloudFormation reference", TEMPLATE],
  [
    /\{\{(?:[^{}]{0,200}[ ($-])?(?:\.(?:Values|Release|Chart|Env)\.|(?:include|template) ")|<no value>|%!\w\(<nil>\)|^<nil>$/,
    "a Helm placeholder",
    TEMPLATE,
  ],
  [REFERENCE, "a ${NAME} reference that nothing filled in", "set the value itself"],
  [
    /\$\([A-Z_][A-Z\d_]*\)/,
    "a $(NAME) reference that nothing filled in",
    "Kubernetes fills it in only from a variable that is defined above it",
  ],
  [
    /^@Microsoft\.(?:KeyVault|AppConfiguration)\(/,
    "an App Service reference",
    "App Service could not resolve it: check the app's identity and its access",
  ],
  [/^(?:\{\{ *)?op:\/\/[^/]+\/[^/]+\/./, "a 1Password reference", `${RUN_THE_TOOL}: op run`],
  [/^ENC\[AES256_GCM,/, "a SOPS ciphertext", "decrypt the file first, as with sops exec-env"],
  [
    /^encrypted:[A-Za-z\d+/]{8}/,
    "a dotenvx ciphertext",
    "read the file with dotenv(path, { decrypt: true }), or use dotenvx run",
  ],
  [/^ref\+[a-z]+:\/\/|^vault:[\w/-]+#\w/, "a reference to a secret store", RUN_THE_TOOL],
];

let anyPlaceholder: RegExp | undefined;

/** A placeholder that nothing has filled in, in the text of a layer. */
export function placeholderIn(text: string, layer: AnyLayer): Doubt | undefined {
  anyPlaceholder ??= new RegExp(PLACEHOLDERS.map(([pattern]) => pattern.source).join("|"));
  if (!anyPlaceholder.test(text)) return undefined;
  const isEscaped = "expandsReferences" in layer && layer.expandsReferences;
  const found = PLACEHOLDERS.find(([pattern]) => !(isEscaped && pattern === REFERENCE) && pattern.test(text));
  if (!found) return undefined;
  const [pattern, what, hint] = found;
  const mayExpand = pattern === REFERENCE && layer.file !== undefined;
  return {
    message: `holds ${what}`,
    hint: mayExpand ? "give the file's source the option expand: true" : hint,
  };
}

const AS_WRITTEN = "docker run --env-file and dashboards take a value just as it is written";

/** Whether one pair of quotes holds all of a text. Others may stand inside if they are escaped, or part of JSON. */
function isQuoted(text: string): boolean {
  const quote = text.charAt(0);
  if ((quote !== '"' && quote !== "'") || text.length < 2 || !text.endsWith(quote)) return false;
  const inner = text.slice(1, -1);
  return !inner.replaceAll(`\\${quote}`, "").includes(quote) || /^(?:\{.*\}|\[.*\])$/s.test(inner);
}

/** What a `.env` reader would have dealt with, left as it is by a tool that reads none. */
export function leftoverIn(text: string): Doubt | undefined {
  if (isQuoted(text.trimEnd()))
    return {
      message: "has quotes round it, which are part of the value",
      hint: `remove the quotes: ${AS_WRITTEN}`,
    };
  if (text.startsWith("$") && /^\$[A-Z]+(?:_[A-Z\d]+)+$/.test(text))
    return {
      message: "is a $NAME reference that nothing filled in",
      hint: `set the value itself: ${AS_WRITTEN}`,
    };
  if (text.includes("#") && /\S[ \t]+#[ \t]+\S/.test(text) && !text.includes("\n"))
    return {
      message: "ends in a # comment, which is part of the value",
      hint: `put the comment on a line of its own: ${AS_WRITTEN}`,
    };
  return undefined;
}

/** A PEM key whose line ends are written out. */
export function escapedPemIn(text: string): Doubt | undefined {
  if (!text.startsWith("-----BEGIN ") || !text.includes("-----\\")) return undefined;
  return {
    message: "is a PEM key with \\n as text in place of its line ends",
    hint: "declare the field with t.pem(), which reads that form",
  };
}

const SPACES: Readonly<Record<string, string>> = {
  " ": "a space",
  "\t": "a tab",
  "\n": "a line end",
  "\r": "a carriage return",
};

/** White space or an invisible character at either end of a one-line secret. With `keepsSpaces`, as inside quotes, spaces are meant. */
export function paddingOf(text: string, keepsSpaces: boolean): Doubt | undefined {
  const isPadding = (char: string): boolean =>
    INVISIBLE.test(char) || (!keepsSpaces && Object.hasOwn(SPACES, char));
  const end = [text.charAt(0), text.slice(-1)].findIndex(isPadding);
  if (end < 0 || text.trim().includes("\n")) return undefined;
  const char = end === 0 ? text.charAt(0) : text.slice(-1);
  return {
    message: `${end === 0 ? "starts" : "ends"} with ${SPACES[char] ?? "an invisible character"} (${codePointOf(char)})`,
    hint:
      char === "\n"
        ? "store it with printf, since echo adds a line end"
        : char === "\r"
          ? "save the file that it comes from with Unix line ends"
          : "enter the secret again without it",
  };
}

/** A URL that its driver will read otherwise than it was meant, or refuse. */
export function urlFaultIn(text: string): Doubt | undefined {
  if (
    text.startsWith("mongodb+srv://") &&
    /^(?:.*@)?[^/?@]*:\d+(?:[/?][^@]*)?$/.test(text.slice("mongodb+srv://".length))
  )
    return {
      message: "is a mongodb+srv URL with a port, which drivers refuse",
      hint: "remove the port, or use mongodb://",
    };
  const isOneUrl = text.includes("@") && /^[a-z][\w+.:-]*:\/\/(?:(?!:\/\/)\S){1,4096}$/i.test(text);
  const range = isOneUrl && passwordRange(text, text.indexOf("://") + 3, text.length);
  if (!range) return undefined;
  const password = text.slice(...range);
  const fault = /%(?![\da-f]{2})/i.test(password)
    ? "a % that starts no escape"
    : password.includes("/") && "an unescaped /";
  if (!fault) return undefined;
  return {
    message: `is a URL whose password has ${fault}`,
    hint: "percent-encode the password, as encodeURIComponent and buildUrl do",
  };
}
