export { type OverrideOptions, withEnv, withSettings } from "../testing/overrides.js";
