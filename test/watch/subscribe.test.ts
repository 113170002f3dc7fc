import { Settings, secretsDir, t } from "basesettings";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { gate, remote, stopClock, watching } from "./support.js";

/** A remote source that tells its subscribers of each `push`. */
function pushing(tree = {}) {
  const source = remote(tree);
  const listeners = new Set();
  return Object.assign(source, {
    listeners,
    subscribe: vi.fn((notify) => {
      listeners.add(notify);
      return () => listeners.delete(notify);
    }),
    push(next) {
      source.tree = next;
      for (const notify of listeners) notify();
    },
  });
}

describe("a source that subscribes", () => {
  test("is read as soon as it notifies, once for a burst, whatever the debounce", async () => {
    const pass = stopClock();
    const store = pushing({ port: 1 });
    const { ports } = await watching({}, { sources: [store], pollInterval: 0, debounce: "1h" });
    const reads = store.count;
    for (const port of [2, 3, 4]) store.push({ port });
    await pass(1);
    expect([ports(), store.count - reads]).toEqual([[4], 1]);
  });

  test("is subscribed to once, with the context of its first read", async () => {
    const store = pushing();
    store.during = vi.fn();
    const { watcher } = await watching({}, { sources: [store] });
    await watcher.reload();
    expect(store.subscribe).toHaveBeenCalledTimes(1);
    expect(store.subscribe.mock.calls[0][1]).toBe(store.during.mock.calls[0][0]);
  });

  test("loses no change between its first read and its subscription", async () => {
    const store = pushing({ port: 1 });
    store.during = async () => store.push({ port: 2 });
    store.subscribe.mockImplementation(() => () => {});
    const { watcher } = await watching({}, { sources: [store], pollInterval: 0 });
    expect([watcher.current.port, store.count]).toEqual([2, 2]);
  });

  test("loses no change during a read", async () => {
    const pass = stopClock();
    const store = pushing({ port: 1 });
    const { ports } = await watching({}, { sources: [store], pollInterval: 0 });
    const { opened, open } = gate();
    store.during = () => opened;
    for (const port of [2, 3]) {
      store.push({ port });
      await pass(1);
    }
    open();
    await pass(1);
    expect(ports()).toEqual([2, 3]);
  });

  test("loses no change that it could not be read for, and is retried ever more rarely until then", async () => {
    const pass = stopClock();
    const store = pushing({ port: 1 });
    const { ports, errors } = await watching({}, { sources: [store], pollInterval: 0 });
    store.during = () => Promise.reject(new Error("no leader"));
    store.push({ port: 2 });
    await pass(60_000);
    expect(store.count).toBeGreaterThan(8);
    expect(store.count).toBeLessThan(16);
    store.during = async () => {};
    await pass(30_000);
    const reads = store.count;
    await pass(600_000);
    expect([ports(), errors.length, store.count]).toEqual([[2], 1, reads]);
  });

  test("is not retried for a value that is wrong", async () => {
    const pass = stopClock();
    const store = pushing();
    const { errors } = await watching({}, { sources: [store], pollInterval: 0 });
    store.push({ port: "x" });
    await pass(60_000);
    expect([errors.length, store.count]).toEqual([1, 3]);
  });

  test("is still polled", async () => {
    const pass = stopClock();
    const store = pushing({ port: 1 });
    const { ports } = await watching({}, { sources: [store] });
    store.tree = { port: 2 };
    await pass(60_000);
    expect(ports()).toEqual([2]);
  });

  test("is stopped by close(), with its retries, and is not heard after that", async () => {
    const pass = stopClock();
    const store = pushing();
    const { watcher } = await watching({}, { sources: [store] });
    const [notify] = store.listeners;
    store.during = () => Promise.reject(new Error("down"));
    notify();
    await pass(1);
    notify();
    watcher.close();
    notify();
    expect([store.listeners.size, vi.getTimerCount()]).toEqual([0, 0]);
  });

  test("is not subscribed to if the first load fails", async () => {
    const store = pushing({ port: "x" });
    await expect(watching({}, { sources: [store] })).rejects.toThrow("port");
    expect(store.subscribe).not.toHaveBeenCalled();
  });

  test("is followed for as long as oneOf picks its class", async () => {
    const [stage, a, b] = [{ tree: { stage: "a" } }, pushing(), pushing()];
    const tag = { name: "tag", read: () => ({ ...stage }) };
    const classes = Object.entries({ a, b }).map(([name, store]) =>
      Settings({ stage: t.literal(name) }, { sources: [tag, store] }),
    );
    const { watcher } = await watching({}, {}, Settings.oneOf("stage", classes));
    expect([a.listeners.size, b.listeners.size]).toEqual([1, 0]);
    stage.tree = { stage: "b" };
    await watcher.reload();
    expect([a.listeners.size, b.listeners.size]).toEqual([0, 1]);
  });
});

describe("a subscription that fails", () => {
  const files = { "secrets/db__password": "hunter2" };
  const said = (warnings) => warnings.map(({ code, message }) => `${code} ${message}`);
  const refuse = () => {
    throw new Error("hunter2 refused by amqp://app:other-pw@mq");
  };

  test("is one warning with no secret, and is tried again after each poll", async () => {
    const pass = stopClock();
    const store = pushing({ port: 1 });
    for (let times = 0; times < 2; times++) store.subscribe.mockImplementationOnce(refuse);
    const { warnings, ports } = await watching(files, { sources: [secretsDir("secrets"), store] });
    store.push({ port: 2 });
    await pass(120_000);
    store.push({ port: 3 });
    await pass(1);
    expect(ports()).toEqual([2, 3]);
    expect(said(warnings)).toEqual([
      "subscription_failed could not subscribe to vault: ********** refused by amqp://app:**********@mq",
    ]);
  });

  test.each([
    ["nothing", () => {}],
    ["a promise", async () => refuse()],
  ])("by returning %s is a warning", async (_, subscribe) => {
    const { warnings } = await watching({}, { sources: [{ ...remote(), subscribe }] });
    expect(said(warnings)).toEqual([expect.stringContaining("return a function that stops")]);
  });

  test("to stop does not keep the others from stopping", async () => {
    const [bad, good] = [pushing(), pushing()];
    bad.subscribe.mockImplementation(() => refuse);
    const { watcher, warnings } = await watching(files, { sources: [secretsDir("secrets"), bad, good] });
    watcher.close();
    expect(good.listeners.size).toBe(0);
    expect(said(warnings)).toEqual([
      expect.stringContaining("end the subscription to vault: ********** refused"),
    ]);
  });
});

test("watchers that start together poll at different times, even after a change has reached them all", async () => {
  const pass = stopClock();
  const random = vi.spyOn(Math, "random");
  onTestFinished(() => random.mockRestore());
  const stores = [pushing(), pushing(), pushing()];
  for (const [index, store] of stores.entries()) {
    random.mockReturnValue(index * 0.4);
    await watching({}, { sources: [store] });
    store.push({ port: 1 });
  }
  await pass(1000);
  const start = performance.now() - 1000;
  const polls = stores.map((store) => {
    const seconds = [];
    store.during = async () => void seconds.push(Math.round((performance.now() - start) / 1000));
    return seconds;
  });
  await pass(120_000);
  expect(polls).toEqual([
    [60, 120],
    [48, 108],
    [36, 96],
  ]);
});
