import { Test } from "@nestjs/testing";
import { withSettings } from "basesettings/testing";
import { AppModule } from "./app.module";
import { AppSettings } from "./settings";
import { ShopController } from "./shop.controller";

test("greets with the settings that the test provides", async () => {
  const module = await Test.createTestingModule({ imports: [AppModule] })
    .overrideProvider(AppSettings)
    .useValue(AppSettings.load({ shopName: "Test Shop", adminToken: "test-token" }, { sources: [] }))
    .compile();

  expect(module.get(ShopController).greet("test-token")).toBe("Welcome to Test Shop, admin");
});

test("takes the rest from .env when one value is overridden", async () => {
  const module = await withSettings(AppSettings, { adminToken: "test-token" }, () =>
    Test.createTestingModule({ imports: [AppModule] }).compile(),
  );

  expect(module.get(ShopController).greet("wrong")).toBe("Welcome to Corner Shop, guest");
});
