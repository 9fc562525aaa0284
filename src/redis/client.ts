import { hasMethod } from '../argument/checks.js';
import { refuse } from '../argument/refuse.js';

/** An ioredis `Redis` or `Cluster`, or what node-redis's `createClient` or `createCluster` gives. */
export type RedisClient = { duplicate(...args: never[]): unknown } & (
  { evalsha(...args: never[]): unknown } | { evalSha(...args: never[]): unknown }
);

interface Emitter {
  on(event: string, listener: (...args: string[]) => void): unknown;
}

/** The part of ioredis that is used here. */
interface Ioredis extends Emitter {
  readonly status: string;
  eval(source: string, keyCount: number, ...rest: string[]): Promise<unknown>;
  evalsha(digest: string, keyCount: number, ...rest: string[]): Promise<unknown>;
  duplicate(): Ioredis;
  connect(): Promise<unknown>;
  subscribe(channel: string): Promise<unknown>;
  disconnect(): void;
}

/** The part of node-redis that is used here. */
interface NodeRedis extends Emitter {
  readonly isOpen: boolean;
  eval(source: string, options: { keys: string[]; arguments: string[] }): Promise<unknown>;
  evalSha(digest: string, options: { keys: string[]; arguments: string[] }): Promise<unknown>;
  duplicate(): NodeRedis;
  connect(): Promise<unknown>;
  subscribe(channel: string, listener: (message: string) => void): Promise<unknown>;
  destroy(): unknown;
}

/** What a subscribed connection tells. */
export interface ChannelListener {
  onMessage: (message: string) => void;
  /** It is subscribed, for the first time or again. Messages before this may have been missed. */
  onListening: () => void;
  /** It is not subscribed now, and the client is trying to mend that. */
  onDeaf: () => void;
  /** The client has given up. */
  onEnd: () => void;
}

/** What the limiters need of a client, the same for both libraries. */
export interface Driver {
  eval(source: string, keys: string[], args: string[]): Promise<unknown>;
  evalSha(digest: string, keys: string[], args: string[]): Promise<unknown>;
  /** Subscribes on a connection of its own, and gives the function that closes that. */
  listen(channel: string, listener: ChannelListener): () => void;
}

/** Checks the `client` option, and wraps it. */
export function driverOf(client: RedisClient): Driver {
  if (hasMethod(client, 'duplicate') && hasMethod(client, 'eval')) {
    // The spelling of this one method tells the two libraries apart.
    if (hasMethod(client, 'evalSha')) return nodeRedisDriver(client as NodeRedis);
    if (hasMethod(client, 'evalsha')) return ioredisDriver(client as Ioredis);
  }
  return refuse('client', 'an ioredis or node-redis client or cluster', client);
}

function ioredisDriver(client: Ioredis): Driver {
  return {
    eval: (source, keys, args) => client.eval(source, keys.length, ...keys, ...args),
    evalSha: (digest, keys, args) => client.evalsha(digest, keys.length, ...keys, ...args),
    listen(channel, { onMessage, onListening, onDeaf, onEnd }) {
      const subscriber = client.duplicate();
      // Not sooner, nor only once: the user may have turned off the offline queue or resubscribing.
      subscriber.on('ready', () => subscriber.subscribe(channel).then(onListening, onEnd));
      subscriber.on('message', (_channel, message) => onMessage(message));
      subscriber.on('error', () => {});
      subscriber.on('close', onDeaf);
      subscriber.on('end', onEnd);
      if (subscriber.status === 'wait') subscriber.connect().catch(onDeaf);
      // Disconnecting one that has ended sets a timer that nothing clears.
      return () => subscriber.status === 'end' || subscriber.disconnect();
    },
  };
}

function nodeRedisDriver(client: NodeRedis): Driver {
  return {
    eval: (source, keys, args) => client.eval(source, { keys, arguments: args }),
    evalSha: (digest, keys, args) => client.evalSha(digest, { keys, arguments: args }),
    listen(channel, { onMessage, onListening, onDeaf, onEnd }) {
      const subscriber = client.duplicate();
      let isClosed = false;
      const destroy = async () => void (await subscriber.destroy());
      const close = () => {
        isClosed = true;
        // It throws if the connection is closed already.
        destroy().catch(() => {});
      };
      const subscribe = async () => {
        await subscriber.connect();
        if (!isClosed) await subscriber.subscribe(channel, onMessage);
        // It subscribes again by itself, before it says that it is ready.
        subscriber.on('ready', onListening);
      };
      subscriber.on('error', () => subscriber.isOpen || onEnd());
      subscriber.on('reconnecting', onDeaf);
      subscribe()
        .then(onListening, onEnd)
        // A socket that was still connecting outlives `destroy`.
        .finally(() => isClosed && close());
      return close;
    },
  };
}
