import { publicSettings } from "basesettings/public";
import type { AppSettings } from "../settings.ts";

const { shopName, pageSize } = publicSettings<AppSettings["public"]>();

export const heading = (pages: number) => `${shopName}: ${pages * pageSize} items`;
