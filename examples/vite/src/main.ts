import { heading } from "./heading.ts";

document.querySelector("main")?.append(heading(2));
