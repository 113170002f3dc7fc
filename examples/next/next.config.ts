import { nextPlugin } from "basesettings/next";
import type { NextConfig } from "next";
import { AppSettings } from "./settings";

const config: NextConfig = {
  output: "standalone",
  experimental: { agentUpgrade: false }, // Next.js does not look for a newer version of itself.
};

export default nextPlugin(AppSettings, { expose: "public" })(config);
