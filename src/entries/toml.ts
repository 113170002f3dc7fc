export { tomlFile } from "../sources/toml.js";
