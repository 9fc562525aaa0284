import { CHANNEL_PREFIX } from './keys.js';
import { type Driver, driverOf, type RedisClient } from './client.js';
import { now } from './real-time.js';
import { toHex } from './script.js';

/** The least time between two attempts to open the subscribed connection. */
const REOPEN_AFTER = 5000;

/** Hears of a grant, or, with no arguments, that it is worth asking Redis again. */
export type WakeListener = (since?: number, granted?: number) => void;

interface Subscriber {
  close?: () => void;
}

const connections = /* @__PURE__ */ new WeakMap<RedisClient, Connection>();

/** A user's client, and the one subscribed connection on which all its limiters are woken. */
export class Connection {
  isListening = false;
  /** By the id of their sessions. */
  readonly listeners = new Map<string, WakeListener>();
  private readonly id = toHex(crypto.getRandomValues(new Uint8Array(8)));
  private idsGiven = 0;
  private readonly users = new Set<object>();
  private subscriber: Subscriber | undefined = undefined;
  private openedAt = -Infinity;

  private constructor(readonly driver: Driver) {}

  static of(client: RedisClient): Connection {
    const connection = connections.get(client) ?? new Connection(driverOf(client));
    connections.set(client, connection);
    return connection;
  }

  /** An id that no other process has. The part before the dot names the channel. */
  newId(): string {
    return `${this.id}.${(this.idsGiven++).toString(36)}`;
  }

  /** Opens the subscribed connection unless it is open, and keeps it until each user has released it. */
  listenFor(user: object): void {
    this.users.add(user);
    if (this.subscriber || now() < this.openedAt + REOPEN_AFTER) return;
    this.openedAt = now();
    const subscriber: Subscriber = (this.subscriber = {});
    const whileOpen = (callback: () => void) => () => this.subscriber === subscriber && callback();
    subscriber.close = this.driver.listen(CHANNEL_PREFIX + this.id, {
      onMessage: (message) => this.deliver(message),
      onListening: whileOpen(() => this.setListening(true)),
      onDeaf: whileOpen(() => this.isListening && this.setListening(false)),
      onEnd: whileOpen(() => this.stopListening()),
    });
  }

  release(user: object): void {
    if (!this.users.delete(user) || this.users.size > 0) return;
    this.stopListening();
    this.openedAt = -Infinity;
  }

  private deliver(message: string): void {
    const [id, ...numbers] = String(message).split(' ');
    this.listeners.get(id)?.(...numbers.map(Number));
  }

  /** Either way, a message may have been missed. */
  private setListening(isListening: boolean): void {
    this.isListening = isListening;
    for (const listener of this.listeners.values()) listener();
  }

  private stopListening(): void {
    const { subscriber } = this;
    this.subscriber = undefined;
    subscriber?.close?.();
    if (this.isListening) this.setListening(false);
  }
}
