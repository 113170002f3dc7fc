import { Global, Module } from "@nestjs/common";
import { AppSettings } from "./settings";

@Global()
@Module({
  providers: [{ provide: AppSettings, useFactory: () => AppSettings.loadAsync() }],
  exports: [AppSettings],
})
export class SettingsModule {}
