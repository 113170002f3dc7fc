import { Composer, type CST, type ErrorCode, isScalar, Lexer, Parser, type YAMLError } from "yaml";
import { type Document, DocumentError } from "../base/document.js";
import { MAX_DEPTH, TOO_DEEP } from "../base/limits.js";
import { type ConfigFileOptions, configFile } from "./config-file.js";
import type { Paths } from "./locate.js";
import type { Source } from "./source.js";
import { convertYaml } from "./yaml-tree.js";

const QUOTE_IT = "if it is text, put it in quotes";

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
  TAG_RESOLVE_FAILED: `a value starts with a !tag that does not fit it; ${QUOTE_IT}`,
  UNEXPECTED_TOKEN: `unexpected text; if it is part of a value, put the value in quotes`,
};

function reworded({ code, pos }: YAMLError): DocumentError {
  return new DocumentError(REASONS[code] ?? code.toLowerCase().replaceAll("_", " "), pos[0]);
}

/** Parses token by token, to stop at a depth that would overflow the stack later on. */
function* tokensOf(text: string): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    if (parser.stack.length > MAX_DEPTH + 4) throw new DocumentError(TOO_DEEP, parser.offset, true);
  }
  yield* parser.end();
}

function readYaml(text: string): Document {
  // The package's own check for duplicate keys takes quadratic time.
  const composer = new Composer({
    intAsBigInt: true,
    uniqueKeys: false,
    logLevel: "silent",
    merge: false,
    schema: "core",
  });
  let contents: unknown;
  for (const document of composer.compose(tokensOf(text))) {
    const error = document.errors[0] ?? document.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
    if (error) throw reworded(error);
    const root = document.contents;
    if (root === null || (isScalar(root) && root.value === null)) continue;
    if (contents) throw new DocumentError("the file holds more than one document", document.range[0]);
    contents = root;
  }
  const { value, position } = convertYaml(contents);
  return { value, positions: () => position };
}

/**
 * YAML files; earlier wins. A plain scalar is text that the schema interprets, so `1.10` and `NO`
 * survive in a string. A missing file is an error unless `missing` says otherwise.
 */
export function yamlFile(paths: Paths, options: ConfigFileOptions = {}): Source {
  return configFile("yamlFile", paths, options, { name: "yaml", parse: readYaml, literals: "text" });
}
