/** Where a value came from. */
export interface Origin {
  /** The name of the source, or `"default"`. */
  source: string;
  /** The variable, key, flag or secret, as the user wrote it. */
  name?: string;
  /** The file, relative to `baseDir` if it is inside it. */
  file?: string;
  /** The line in the file, counted from 1. */
  line?: number;
}

/** One problem or warning. It never holds a secret. */
export interface Issue {
  /** What kind of problem it is, such as `"missing"` or `"int_parsing"`. */
  code: string;
  /** The field names, keys and indexes that lead to the value. Empty for a whole file or model. */
  path: (string | number)[];
  /** What is wrong, in one line. */
  message: string;
  /** The offending value, if it is a scalar and no secret. */
  input?: unknown;
  /** Where the value came from. */
  origin?: Origin;
  /** How to put it right. */
  hint?: string;
}

/** Every code that the library itself gives. Validators and custom sources may add their own. */
export type IssueCode =
  | `${"bool" | "decimal" | "float" | "int" | "time" | "time_delta" | "url" | "uuid"}_${"parsing" | "type"}`
  | `${"bytes" | "date" | "datetime" | "dict" | "json" | "list" | "model" | "path" | "pattern"}_type`
  | `${"set" | "string" | "tuple"}_type`
  | `${"greater" | "less"}_than${"" | "_equal"}`
  | `${"" | "string_" | "bytes_"}too_${"short" | "long"}`
  | `decimal_${"max_digits" | "max_places" | "whole_digits"}`
  | `ip_${"any" | "v4" | "v6"}_${"address" | "network"}`
  | `file_${"encoding" | "missing" | "syntax" | "unreadable"}`
  | `union_${"no_match" | "tag_invalid" | "tag_not_found"}`
  | "ambiguous_comment"
  | "byte_size"
  | "byte_size_unit"
  | "bytes_invalid_encoding"
  | "conflict"
  | "date_from_datetime_inexact"
  | "date_from_datetime_parsing"
  | "datetime_from_date_parsing"
  | "deprecated"
  | "enum"
  | "extra_forbidden"
  | "finite_number"
  | "frozen_field"
  | "ignored_value"
  | "import_error"
  | "int_from_float"
  | "int_parsing_size"
  | "is_instance_of"
  | "json_invalid"
  | "limit_exceeded"
  | "line_skipped"
  | "listener_failed"
  | "literal_error"
  | "missing"
  | "multiple_of"
  | "path_not_directory"
  | "path_not_file"
  | "pattern_regex"
  | "reload_failed"
  | "source_failed"
  | "string_pattern_mismatch"
  | "subscription_failed"
  | "suspicious_value"
  | "unknown_key"
  | "unresolved_reference"
  | "url_scheme"
  | "value_error"
  | "value_warning";
