export { yamlFile } from "../sources/config/yaml.js";
