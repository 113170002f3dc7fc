import { t } from "basesettings";
import { describe } from "vitest";
import { reads, refuses } from "./support.js";

describe("t.byteSize", () => {
  reads(t.byteSize(), [
    [10, 10],
    ["10", 10],
    ["10 bytes", 10],
    ["1kb", 1000],
    ["512m", 512e6],
    ["8.2MB", 8_200_000],
    ["512Mi", 2 ** 29],
    [" 1.5 GiB ", 1.5 * 2 ** 30],
    ["0.1KiB", 102],
    ["1Mbit", 125_000],
    ["1_000kB", 1e6],
  ]);
  refuses(t.byteSize(), {
    byte_size: ["", "big", "-1", "1,5kb", "1kb 2kb", "1kb/s", "8PiB", -1, 1.5, true, null],
    byte_size_unit: ["1 parsec", "1zb", "1e3", "0x10"],
  });

  describe("with bounds as text", () => {
    const schema = t.byteSize({ gt: 0, max: "1MB" });
    reads(schema, [["1000kB", 1e6]]);
    refuses(schema, { greater_than: ["0B"], less_than_equal: ["1MiB"] });
  });
});
