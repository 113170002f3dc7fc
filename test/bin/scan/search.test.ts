import { expect, test } from "vitest";
import { SecretSearch } from "../../../src/bin/scan/search.js";

const search = new SecretSearch(
  Object.entries({ short: "hunter22", long: "hunter22.*[é", inner: "er22.*", lines: "one\ntwo" }).map(
    ([setting, form]) => ({ setting, form }),
  ),
);

async function found(chunks, using = search) {
  const places = [];
  await using.search(chunks, (line, setting) => places.push(`${line} ${setting}`));
  return places;
}

test("finds each form once, on its line, whatever the size of the chunks", async () => {
  const bytes = Buffer.from("hunter2\r\n\nxhunter22.*[é\n\0one\ntwo\nhunter22");
  for (let size = 1; size <= bytes.length; size++) {
    const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
      bytes.subarray(at * size, (at + 1) * size),
    );
    expect(await found(chunks)).toEqual(["3 short", "3 long", "3 inner", "4 lines", "6 short"]);
  }
});

test("finds nothing when there is nothing to look for", async () => {
  expect(await found([Buffer.from("text")], new SecretSearch([]))).toEqual([]);
});
