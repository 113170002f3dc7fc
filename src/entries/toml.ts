export { tomlFile } from "../sources/config/toml.js";
