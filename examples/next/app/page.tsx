import { connection } from "next/server";
import { settings } from "../settings";
import { Catalog } from "./catalog";

export default async function Page() {
  await connection(); // Renders on request, and not during the build.
  return (
    <main>
      <h1>Served from {settings.region}</h1>
      <Catalog />
    </main>
  );
}
