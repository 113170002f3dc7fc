import { Controller, Get, Headers } from "@nestjs/common";
import { AppSettings } from "./settings";

@Controller()
export class ShopController {
  constructor(private readonly settings: AppSettings) {}

  @Get()
  greet(@Headers("x-token") token = ""): string {
    const visitor = this.settings.adminToken.equals(token) ? "admin" : "guest";
    return `Welcome to ${this.settings.shopName}, ${visitor}`;
  }
}
