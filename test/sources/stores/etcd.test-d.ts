import type { Source } from "basesettings";
import { etcd } from "basesettings/etcd";
import type { Etcd3 } from "etcd3";
import { expectTypeOf, test } from "vitest";

declare const client: Etcd3;

test("the real client fits, and so does a namespace", () => {
  expectTypeOf(etcd({ client, prefix: "/shop/", secret: false })).toEqualTypeOf<Source>();
  expectTypeOf(etcd({ client: client.namespace("shop/"), prefix: "" })).toEqualTypeOf<Source>();
});

test("a client and a prefix must be given", () => {
  // @ts-expect-error
  etcd({ prefix: "/shop/" });
  // @ts-expect-error
  etcd({ client });
  // @ts-expect-error
  etcd({ client: { hosts: "localhost:2379" }, prefix: "/shop/" });
});
