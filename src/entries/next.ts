export { nextPlugin } from "../frameworks/next.js";
