import { vitePlugin } from "basesettings/vite";
import { defineConfig } from "vite";
import { AppSettings } from "./settings.ts";

export default defineConfig({
  plugins: [vitePlugin(AppSettings, { expose: "public" })],
});
