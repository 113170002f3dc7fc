// A fleet of watchers on a real cluster of three. Polling is off, so only pushed changes can move them.
import { Settings, t } from "basesettings";
import { etcd } from "basesettings/etcd";
import { watch } from "basesettings/watch";
import type { Etcd3 } from "etcd3";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { type Cluster, describeWithEtcd, putAll, startCluster, startProxy } from "./support/etcd.js";
import { eventually } from "./support/real-server.js";

const App = Settings({ release: t.int(), db: t.object({ host: t.string(), port: t.port() }) });
const PREFIX = "/fleet/";
const [WATCHERS, CLIENTS] = [100, 10];

describeWithEtcd("100 watchers on a cluster of three", () => {
  let cluster: Cluster;
  let proxies = [];
  let admin: Etcd3;
  let fleet = [];
  let release = 0;
  const [seen, errors] = [[], []];

  const valuesOf = (n) => ({ release: n, "db/host": `db${n}`, "db/port": 1000 + n });
  const publish = () => putAll(admin, PREFIX, valuesOf(++release));
  const releases = () => [...new Set(fleet.map(({ current }) => current.release))];
  const allCatchUp = () => eventually(() => expect(releases()).toEqual([release]));
  const watchCounts = (members) => Promise.all(members.map(({ watchCount }) => watchCount()));
  const watchesAre = (expected, members = cluster.running()) =>
    eventually(async () => expect((await watchCounts(members)).reduce((a, b) => a + b)).toBe(expected));

  beforeAll(async () => {
    cluster = await startCluster(3);
    proxies = await Promise.all(cluster.hosts.map(startProxy));
    admin = cluster.client();
    await publish();
    const hosts = proxies.map(({ host }) => host);
    const clients = Array.from({ length: CLIENTS }, () => cluster.client({ hosts }));
    const start = (_, index) => {
      const source = etcd({ client: clients[index % CLIENTS], prefix: PREFIX });
      return watch(App, { sources: [source], pollInterval: 0 });
    };
    fleet = await Promise.all(Array.from({ length: WATCHERS }, start));
    for (const watcher of fleet) {
      watcher.on("change", (change) => seen.push(change));
      watcher.on("error", (error) => errors.push({ watcher, error }));
    }
    await watchesAre(WATCHERS);
  });

  afterAll(async () => {
    for (const { close } of [...fleet, ...proxies]) close();
    await cluster?.stop();
  });

  test("never see a part of a transaction, nor an older one after a newer", async () => {
    for (let round = 0; round < 3; round++) {
      for (let write = 0; write < 5; write++) await publish();
      await allCatchUp();
    }
    expect(seen.length).toBeGreaterThanOrEqual(3 * WATCHERS);
    for (const { current, previous } of seen) {
      expect([current.db.host, current.db.port]).toEqual([`db${current.release}`, 1000 + current.release]);
      expect(current.release).toBeGreaterThan(previous.release);
    }
  });

  test("all keep their last good settings after a bad value, and take the next good one", async () => {
    await putAll(admin, PREFIX, { ...valuesOf(release + 1), "db/port": "many" });
    const refusals = () => errors.filter(({ error }) => error.issues[0].code === "int_parsing");
    await eventually(() => expect(new Set(refusals().map(({ watcher }) => watcher)).size).toBe(WATCHERS));
    expect(releases()).toEqual([release]);
    await publish();
    await allCatchUp();
  });

  test("all reach the newest value after a compaction during a disconnection, and hear of the next", async () => {
    for (const { cut } of proxies) cut();
    await publish();
    const { header } = await publish();
    await admin.kv.compact({ revision: header.revision, physical: true });
    expect(releases()).toEqual([release - 2]);
    for (const { mend } of proxies) mend();
    await allCatchUp();
    await publish();
    await allCatchUp();
  });

  test("all reach the newest value after the leader is killed, and watch the other members", async () => {
    const leader = await cluster.leader();
    await leader.kill();
    await publish();
    await allCatchUp();
    await watchesAre(WATCHERS);
  });

  test("leave no watch behind when they are closed", async () => {
    for (const { close } of fleet) close();
    await watchesAre(0);
  });

  test("a watcher leaves a member that has lost its cluster, where it would hear nothing", async () => {
    for (const { close } of fleet) close();
    const [kept, ...lost] = cluster.running();
    const client = cluster.client({ hosts: [kept.host] });
    const connect = vi.spyOn(client.watchClient, "watch");
    const watcher = await watch(App, { sources: [etcd({ client, prefix: PREFIX })], pollInterval: 0 });
    onTestFinished(watcher.close);
    watcher.on("error", () => {});
    await watchesAre(1, [kept]);
    connect.mockClear();
    await Promise.all(lost.map(({ kill }) => kill()));
    await eventually(() => expect(connect).toHaveBeenCalled());
    expect(watcher.current.release).toBe(release);
  });
});
