import { Composer, CST, type ErrorCode, isScalar, Lexer, Parser } from "yaml";
import { type Document, DocumentError } from "../../base/document.js";
import { MAX_DEPTH, MAX_YAML_NODES, TOO_DEEP } from "../../base/limits.js";
import { hidingVariables } from "../../base/runtime.js";
import type { Paths } from "../files/locate.js";
import type { Problem, Source } from "../source.js";
import { type ConfigFileOptions, configFile, type IsRead } from "./config-file.js";
import { BAD_TAG, convertYaml, QUOTE_IT, TOO_MANY_NODES } from "./yaml-tree.js";

type ErrorPlace = number | readonly [number, ...number[]] | { offset: number };

/** With either of these variables set, the yaml package prints the whole file to stdout. */
const DEBUG_SWITCHES = ["LOG_STREAM", "LOG_TOKENS"];

/** The yaml package's own messages quote the file. */
const REASONS: Partial<Record<ErrorCode, string>> = {
  BAD_ALIAS: `a value starts with * or & but has no name; ${QUOTE_IT}`,
  BAD_DQ_ESCAPE: "a string in double quotes has an unknown escape; use single quotes",
  BAD_INDENT: "the indentation is wrong, or a bracket is not closed",
  BAD_SCALAR_START: `a value starts with a reserved character; ${QUOTE_IT}`,
  BLOCK_AS_IMPLICIT_KEY: "the indentation is wrong, or a value has a colon and a space and needs quotes",
  MISSING_CHAR: "a quote, bracket, comma, colon or space is missing",
  MULTILINE_IMPLICIT_KEY: "a key has no colon, or the indentation is wrong",
  TAB_AS_INDENT: "a tab is used to indent",
  TAG_RESOLVE_FAILED: BAD_TAG,
  UNEXPECTED_TOKEN: `unexpected text; if it is part of a value, put the value in quotes`,
};

function reworded(code: ErrorCode, offset: number): DocumentError {
  return new DocumentError(REASONS[code] ?? code.toLowerCase().replaceAll("_", " "), offset);
}

/** Counts the marks that each bring a node, since parsing a million of them would take gigabytes. */
function checkNodeCount(text: string): void {
  if (text.length <= MAX_YAML_NODES) return;
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    if (lexeme === "," || lexeme === "-" || lexeme === ":" || lexeme === "?") count++;
    if (count > MAX_YAML_NODES) throw new DocumentError(TOO_MANY_NODES, 0, true);
  }
}

/** The package reports an open quote or bracket where it gives up, which may be far from the mistake. */
function checkClosed(lexeme: string, parser: Parser): void {
  if (/^["']/.test(lexeme) && !lexeme.endsWith(lexeme.charAt(0))) {
    throw new DocumentError("a quote is not closed, or the lines inside it are not indented", parser.offset);
  }
  if (lexeme !== CST.FLOW_END) return;
  const open = parser.stack.findLast((token) => token.type === "flow-collection" && token.end.length === 0);
  if (open)
    throw new DocumentError("a bracket is not closed, or the lines inside it are not indented", open.offset);
}

/** Parses token by token, to stop at a depth that would overflow the stack later on, and at stray text. */
function* tokensOf(text: string): Generator<CST.Token> {
  const parser = new Parser();
  let isScalarText = false;
  for (const lexeme of new Lexer().lex(text)) {
    if (!isScalarText) checkClosed(lexeme, parser);
    isScalarText = lexeme === CST.SCALAR;
    for (const token of parser.next(lexeme)) {
      if (token.type === "error") throw reworded("UNEXPECTED_TOKEN", token.offset);
      yield token;
    }
    if (parser.stack.length > MAX_DEPTH + 4) throw new DocumentError(TOO_DEEP, parser.offset, true);
  }
  checkClosed(CST.FLOW_END, parser);
  yield* parser.end();
}

/** A composer that throws its first error. Left alone it would collect millions from a file of rubbish. */
function strictComposer(): Composer {
  // The package's own check for duplicate keys takes quadratic time.
  const composer = new Composer({
    intAsBigInt: true,
    uniqueKeys: false,
    logLevel: "silent",
    merge: false,
    schema: "core",
  });
  let first: DocumentError | undefined;
  const onError = (place: ErrorPlace, code: ErrorCode, _message: string, isWarning?: boolean): void => {
    // Among the warnings are tags that are unknown or do not fit, which the conversion finds where they matter.
    if (isWarning) return;
    first ??= reworded(code, typeof place === "number" ? place : "offset" in place ? place.offset : place[0]);
    throw first;
  };
  Reflect.set(composer, "onError", onError);
  return composer;
}

/** The root node of the one document that is not empty. */
function rootOf(text: string): unknown {
  let contents: unknown;
  for (const document of strictComposer().compose(tokensOf(text))) {
    const [error] = document.errors;
    if (error) throw reworded(error.code, error.pos[0]);
    const root = document.contents;
    if (root === null || (isScalar(root) && root.value === null)) continue;
    if (contents) throw new DocumentError("the file holds more than one document", document.range[0]);
    contents = root;
  }
  return contents;
}

function readYaml(text: string, isRead: IsRead): Document {
  checkNodeCount(text);
  const { value, position } = convertYaml(
    hidingVariables(DEBUG_SWITCHES, () => rootOf(text)),
    isRead,
  );
  return { value, positions: () => position };
}

/** `password: #abc` is a key with a comment. A comment that is meant as one has a space after its `#`. */
function doubtAboutEmpty(text: string, offset: number): Problem | undefined {
  const keyWithHash = /[^\n#]*:[ \t]+#+[^\s#]/y;
  keyWithHash.lastIndex = offset;
  if (!keyWithHash.test(text)) return undefined;
  return {
    code: "suspicious_value",
    message: "is empty, because # starts a comment",
    hint: "if that is the value, put it in quotes",
  };
}

/**
 * YAML files; earlier wins. A plain scalar is text that the schema interprets, so `1.10` and `NO`
 * survive in a string. A missing file is an error unless `missing` says otherwise.
 */
export function yamlFile(paths: Paths, options: ConfigFileOptions = {}): Source {
  return configFile("yamlFile", paths, options, {
    name: "yaml",
    parse: readYaml,
    literals: "text",
    doubtAboutEmpty,
  });
}
