import { nextPlugin } from "basesettings/next";
import type { NextConfig } from "next";
import { AppSettings } from "./settings";

const config: NextConfig = { output: "standalone", experimental: { agentUpgrade: false } };

export default nextPlugin(AppSettings, { expose: "public" })(config);
