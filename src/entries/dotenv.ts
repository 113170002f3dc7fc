export { dotenv } from "../sources/dotenv.js";
