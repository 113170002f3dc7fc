import { publicSettings } from "basesettings/public";

jest.mock("basesettings/public", () => ({ publicSettings: () => ({ shopName: "Test Shop" }) }));

test("code for the browser gets the mock's values", () => {
  expect(publicSettings().shopName).toBe("Test Shop");
});
