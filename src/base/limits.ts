/** The default for `maxSize`: the most bytes read from one file, pipe or device. */
export const MAX_FILE_SIZE: number = 4 * 1024 * 1024;
/** The most levels of objects and lists inside one another. */
export const MAX_DEPTH: number = 64;
/** The longest `.env` value after its references are expanded. */
export const MAX_EXPANSION: number = 1024 * 1024;
/** The most characters that references add to one `.env` file, or that a YAML file holds once aliases are resolved. */
export const MAX_RESOLVED_TEXT: number = 32 * 1024 * 1024;
/** The most nodes in a YAML document after its aliases are resolved. */
export const MAX_YAML_NODES: number = 1_000_000;
/** The highest list index in a name such as `SERVERS__0__PORT`. */
export const MAX_INDEX: number = 10_000;

/** The message for input past `MAX_DEPTH`. */
export const TOO_DEEP: string = `nested more than ${MAX_DEPTH} levels deep`;
