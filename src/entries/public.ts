export type { PublicSettings } from "../frameworks/json-types.js";
export { publicSettings } from "../frameworks/public.js";
