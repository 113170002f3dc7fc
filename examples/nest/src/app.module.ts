import { Module } from "@nestjs/common";
import { SettingsModule } from "./settings.module";
import { ShopController } from "./shop.controller";

@Module({ imports: [SettingsModule], controllers: [ShopController] })
export class AppModule {}
