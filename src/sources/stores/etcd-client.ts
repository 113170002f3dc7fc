// What is used of the `etcd3` client: a read of a prefix, a stream of its changes, and the meaning of its errors.
import { commonFailure, detailOf, type Failure, failureOf, mentions } from "./failure.js";

/** What etcd sends on a watch stream. */
interface WatchResponse {
  created: boolean;
  canceled: boolean;
  events: readonly unknown[];
}

interface WatchStream {
  on(event: "data", listener: (response: WatchResponse) => void): unknown;
  on(event: "end", listener: () => void): unknown;
  on(event: "error", listener: () => void): unknown;
  write(request: object): void;
  end(): void;
  cancel(): void;
}

/** An `Etcd3` client, or a namespace of one. */
export interface EtcdClient {
  /** The start of every key in the namespace. */
  readonly prefix: Uint8Array;
  readonly kv: {
    range(
      request: object,
      options?: object,
    ): Promise<{ kvs: readonly { key: Uint8Array; value: Uint8Array }[] }>;
  };
  readonly watchClient: { watch(options?: object): Promise<WatchStream> };
}

interface KeyRange {
  key: Uint8Array;
  range_end: Uint8Array;
}

interface Metadata {
  clone(): Metadata;
  set(key: string, value: string): void;
}

interface Call {
  start(metadata: Metadata, listener: unknown): void;
}

/** The pause before a stream is opened again doubles from the first of these times to the second, in milliseconds. */
const FIRST_PAUSE = 100;
const LAST_PAUSE = 5000;
/** A stream that is silent for this long is pinged, and one that takes this long to answer is given up. */
const MAX_SILENCE = 5000;

/** The range of the keys that start with a prefix. To etcd, a zero byte at either end means no limit. */
function rangeOf(client: EtcdClient, prefix: string): KeyRange {
  const key = Buffer.concat([client.prefix, Buffer.from(prefix)]);
  const last = key.findLastIndex((byte) => byte < 0xff);
  const end = key.subarray(0, last + 1).map((byte, index) => (index === last ? byte + 1 : byte));
  return { key: key.length > 0 ? key : Buffer.of(0), range_end: last >= 0 ? end : Buffer.of(0) };
}

/** The keys under a prefix with their values. One request reads them, and so they are all of one revision. */
export async function readPrefix(
  client: EtcdClient,
  prefix: string,
  timeout: number,
): Promise<Map<string, Uint8Array>> {
  // The client asks anew for each member that it tries, so one that hangs leaves time for the next.
  const options = {
    get deadline(): number {
      return Date.now() + timeout / 2;
    },
  };
  const { kvs } = await client.kv.range(rangeOf(client, prefix), options);
  const decoder = new TextDecoder();
  return new Map(kvs.map(({ key, value }) => [decoder.decode(key.subarray(client.prefix.length)), value]));
}

/** A gRPC interceptor. It makes a member that is cut off from its cluster end the stream, where it would fall silent. */
function requireLeader(options: unknown, nextCall: (options: unknown) => Call): Call {
  const call = nextCall(options);
  const start = call.start.bind(call);
  call.start = (shared, listener) => {
    const metadata = shared.clone();
    metadata.set("hasleader", "true");
    start(metadata, listener);
  };
  return call;
}

function hangUp(stream: WatchStream | undefined): void {
  // The client counts the cancellation of a stream that is still writable as a failure of the member.
  stream?.end();
  stream?.cancel();
}

/**
 * Calls `notify` for each change under a prefix, and each time that it has connected, since it may have
 * missed one. It never asks for past revisions, so a compaction cannot harm it. Returns a function that stops.
 *
 * The client's own watcher will not do: a compaction ends it for good, it forgets the revisions that it
 * has yet to catch up on when it reconnects, and its timers keep the process alive after it is cancelled.
 */
export function followPrefix(client: EtcdClient, prefix: string, notify: () => void): () => void {
  let current: WatchStream | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let pause = FIRST_PAUSE;
  let isWatching = false;
  let isStopped = false;

  function after(time: number, action: () => void): void {
    clearTimeout(timer);
    if (!isStopped) timer = setTimeout(action, time).unref();
  }

  function reconnect(): void {
    hangUp(current);
    current = undefined;
    isWatching = false;
    after(pause * (1 - Math.random() / 2), connect);
    pause = Math.min(pause * 2, LAST_PAUSE);
  }

  /** Asks for a watch. A member that has lost power or hangs closes no connection, so only silence shows it. */
  function request(range: KeyRange): void {
    current?.write({ create_request: range });
    after(MAX_SILENCE, reconnect);
  }

  function onResponse({ created, canceled, events }: WatchResponse): void {
    // An empty range is refused at once, which makes it a ping. Progress requests are not always answered.
    after(MAX_SILENCE, () => request({ key: Buffer.of(1), range_end: Buffer.of(1) }));
    if (created && isWatching) return;
    // After a refusal, a read reports the reason, and makes the client renew a token that has expired.
    if (created || canceled || events.length > 0) notify();
    isWatching = !canceled;
    if (canceled) reconnect();
    else pause = FIRST_PAUSE;
  }

  function listenTo(stream: WatchStream): void {
    current = stream;
    stream.on("data", (response) => stream === current && onResponse(response));
    stream.on("error", () => stream === current && reconnect());
    stream.on("end", () => stream === current && reconnect());
    if (isStopped) reconnect();
    else request(rangeOf(client, prefix));
  }

  function connect(): void {
    client.watchClient
      .watch({ interceptors: [requireLeader] })
      .then(listenTo)
      .catch(reconnect);
  }

  connect();
  return () => {
    isStopped = true;
    reconnect();
  };
}

const PERMISSION = "the user needs a role with read permission on the whole prefix";
const LOGIN = 'check the "auth" option of the client';

/** What an error of the client means. Its errors have no codes, only classes and the server's words. */
export function diagnoseEtcd(error: unknown): Failure {
  const type = error instanceof Object ? error.constructor.name : undefined;
  if (mentions(error, /user name is empty|authentication failed|invalid auth token/))
    return failureOf("credentials", [type], LOGIN);
  if (mentions(error, /larger than max/))
    return failureOf(
      "unknown",
      [type],
      'the keys exceed "grpc.max_receive_message_length" in the client\'s grpcOptions',
    );
  if (mentions(error, /etcdserver: (?:no leader|leader changed|request timed out)/))
    return failureOf("unavailable", [type], "the cluster has no leader; most of its members must be up");
  if (detailOf(error, "isBrokenCircuitError"))
    return failureOf(
      "network",
      [type],
      "every member has failed lately, and the client waits before it tries again",
    );
  switch (type) {
    case "EtcdPermissionDeniedError":
      return failureOf("denied", [type], PERMISSION);
    case "GRPCUnavailableError":
      return failureOf("network", [type], 'check the "hosts" and "credentials" options of the client');
    case "GRPCDeadlineExceededError":
      return failureOf("timeout", [type], 'each member has half of the "timeout" option to answer');
    case "GRPCResourceExhastedError":
      return failureOf("throttled", [type]);
    case "ClientClosedError":
      return failureOf("unknown", [type], "close the watcher before the client");
    default:
      return commonFailure(error, undefined, type);
  }
}
