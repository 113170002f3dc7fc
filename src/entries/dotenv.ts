export { dotenv } from "../sources/dotenv/dotenv.js";
