import { t } from "basesettings";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { keeps, messages, reads, refuses } from "./support.js";

describe("t.datetime", () => {
  const moments: [unknown, string][] = [
    ["2024-01-15T10:30:00Z", "2024-01-15T10:30:00Z"],
    ["2024-01-15 10:30", "2024-01-15T10:30:00Z"],
    ["2024-02-29", "2024-02-29T00:00:00Z"],
    ["2024-01-15t10:30:00,25+0200", "2024-01-15T08:30:00.250Z"],
    ["2024-01-15 10:30:00-02", "2024-01-15T12:30:00Z"],
    ["2024-01-15T10:30:00\u221202:00", "2024-01-15T12:30:00Z"],
    ["2024-01-15T23:59:59.9999999Z", "2024-01-15T23:59:59.999Z"],
    ["0001-01-01", "0001-01-01T00:00:00Z"],
    ["1700000000", "2023-11-14T22:13:20Z"],
    [1_700_000_000.1239, "2023-11-14T22:13:20.123Z"],
    [1_700_000_000_123, "2023-11-14T22:13:20.123Z"],
    [1.001, "1970-01-01T00:00:01.001Z"],
    [-1.25, "1969-12-31T23:59:58.750Z"],
    [new Date(5), "1970-01-01T00:00:00.005Z"],
  ];
  reads(
    t.datetime(),
    moments.map(([input, iso]) => [input, new Date(iso)]),
  );
  refuses(t.datetime(), {
    datetime_from_date_parsing: [
      "",
      "01/02/2024",
      "Jan 1 2024",
      "2024-1-5",
      "2024-02-30",
      "1900-02-29",
      "0000-01-01",
      "2024-01-15T10",
      "2024-01-15T24:00",
      "2024-01-15T10:30:60",
      "2024-01-15T10:30+24:00",
      "2024",
      "20240115",
      "20240115103000",
      1e15,
      NaN,
      new Date(NaN),
    ],
    datetime_type: [true, null],
  });

  test("no zone means UTC, whatever the machine's zone is", () => {
    vi.stubEnv("TZ", "Asia/Tokyo");
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(t.datetime().parse("2024-01-15T10:30").toISOString()).toBe("2024-01-15T10:30:00.000Z");
  });

  describe("with bounds", () => {
    const schema = t.datetime({ min: "2024-01-01", lt: new Date("2025-01-01") });
    reads(schema, [["2024-01-01", new Date("2024-01-01")]]);
    refuses(schema, { greater_than_equal: ["2024-01-01T00:30+01:00"], less_than: ["2025-01-01"] });
  });
});

describe("t.date", () => {
  reads(
    t.date(),
    [
      " 2024-01-15 ",
      "2024-01-15T00:00:00",
      "2024-01-15T00:00+09:00",
      1_705_276_800,
      new Date("2024-01-15"),
    ].map((input) => [input, "2024-01-15"]),
  );
  refuses(t.date(), {
    date_from_datetime_parsing: ["2023-02-29", "2024-13-01", "01/02/2024", "20240115"],
    date_from_datetime_inexact: ["2024-01-15T10:00", 1_700_000_000, new Date(-1)],
    date_type: [true],
  });
  refuses(t.date({ max: "2024-12-31" }), { less_than_equal: ["2025-01-01"] });
});

describe("t.time", () => {
  reads(t.time(), [
    ["10:30", "10:30:00"],
    ["10:30:00,123456", "10:30:00.123456"],
    ["10:30z", "10:30:00Z"],
    ["10:30-0200", "10:30:00-02:00"],
    [3600, "01:00:00"],
    [1.001, "00:00:01.001"],
  ]);
  refuses(t.time(), {
    time_parsing: ["1:30", "24:00", "10:60", "10:30pm", "1030", 86_400, -1, NaN],
    time_type: [new Date(0)],
  });

  describe("with bounds, which are compared in UTC", () => {
    keeps(t.time({ min: "09:00", max: "17:00" }), ["18:00:00+02:00"]);
    refuses(t.time({ min: "09:00" }), { greater_than_equal: ["10:00+02:00"] });
  });
});

describe("t.duration", () => {
  const HOUR = 3_600_000;
  reads(t.duration(), [
    ["250ms", 250],
    ["1.1s", 1100],
    ["1h30m", 1.5 * HOUR],
    [" 1 hour 30 mins ", 1.5 * HOUR],
    ["2 Days", 48 * HOUR],
    ["1w", 168 * HOUR],
    ["500us", 0.5],
    ["-5s", -5000],
    ["-0", 0],
    ["PT90S", 90_000],
    ["PT1,5S", 1500],
    ["P1DT2H", 26 * HOUR],
    ["P1Y1M", 395 * 24 * HOUR],
    ["01:30", 1.5 * HOUR],
    ["100:00:00", 100 * HOUR],
    ["1 day, 1:00:00.5", 25 * HOUR + 500],
    ["1_500", 1500],
    [1500, 1500],
  ]);
  refuses(t.duration(), {
    time_delta_parsing: [
      "",
      "soon",
      "1h30",
      "30m1h",
      "1s1s",
      "1M",
      "1y",
      "1,5s",
      "1:30",
      "00:60:00",
      "1d25:00:00",
      "P",
      "PT",
      "P1S",
      "pt1s",
      "PT1.5H30M",
      "1e400",
      NaN,
      Infinity,
    ],
    time_delta_type: [true, null],
  });

  describe("with a unit, which a bare number and a bare bound are in too", () => {
    const seconds = t.duration({ unit: "s", min: 1, max: "5m" });
    reads(seconds, [
      ["30", 30],
      ["1500ms", 1.5],
      ["PT5M", 300],
    ]);
    refuses(seconds, { greater_than_equal: ["999ms"], less_than_equal: [301] });
    test("the message gives the bound and the input as they were written", () => {
      expect(messages(seconds, "2h")).toEqual(['must be at most 5m, got "2h"']);
    });
  });
});
