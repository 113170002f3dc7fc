import { NestFactory } from "@nestjs/core";
import { AppModule } from "./app.module";
import { AppSettings } from "./settings";

async function bootstrap(): Promise<void> {
  const app = await NestFactory.create(AppModule);
  const { host, port } = app.get(AppSettings);
  await app.listen(port, host);
}

void bootstrap();
