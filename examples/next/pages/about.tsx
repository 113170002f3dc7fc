import { publicSettings } from "basesettings/public";
import type { AppSettings } from "../settings";

export default function About() {
  return <h1>About {publicSettings<AppSettings["public"]>().shopName}</h1>;
}
