export { yamlFile } from "../sources/yaml.js";
