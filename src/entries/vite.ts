export { vitePlugin } from "../frameworks/vite.js";
