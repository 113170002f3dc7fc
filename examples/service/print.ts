import { explain } from "basesettings";
import { AppSettings } from "./settings.js";

const settings = AppSettings.loadOrExit();
console.log(settings);
console.log(`\n${explain(settings)}`);
