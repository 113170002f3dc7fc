import { createApp } from "./app.js";
import { AppSettings } from "./settings.js";

const settings = AppSettings.loadOrExit();
createApp(settings).listen(settings.port, settings.host, () => {
  console.log(`Serving ${settings.publicUrl}`);
});
