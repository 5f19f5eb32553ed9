import type { DBSchema } from 'idb';
import type { Message } from '../../message/message';
import type { Receipt } from '../../message/protocol';
import type { StateEntry } from './state';

/** A message in the inbox. */
export interface Row extends Message {
  /** The sender's tag, or else the id. */
  tag: string;
  /** Its notification's tag, which differs from `tag` only while another topic uses the same one. */
  notice: string;
  /** A number, since booleans cannot be indexed. */
  unread: 0 | 1;
  acknowledged?: boolean;
}

/** What the phone remembers of an id, or of a topic's tag. It outlives the row, so a resend stays deleted. */
export interface Memory {
  key: string;
  /** When it was written, for pruning. */
  at: number;
  /** Of an id: the last ring that was handled, which is 1 for a message that does not repeat. */
  ring?: number;
  acknowledged?: boolean;
  /** It was acknowledged here while only its preview had come, so the receipt is still to be sent. */
  owesAcknowledgement?: boolean;
  /** Of a tag: messages older than these times were replaced or deleted, or cleared. */
  replacedAt?: number;
  clearedAt?: number;
}

export interface Schema extends DBSchema {
  messages: {
    key: string;
    value: Row;
    indexes: {
      time: [number, string];
      topic: [string, number, string];
      unread: [number, number];
      tag: string;
    };
  };
  memories: { key: string; value: Memory; indexes: { at: number } };
  outbox: { key: number; value: Receipt };
  /** The members of State, each under its name. */
  state: { key: string; value: StateEntry };
}

export const STORES = ['messages', 'memories', 'outbox', 'state'] as const;

/**
 * Step N takes the database from version N to N + 1. Only ever append, and wait for no promise in one:
 * on Gecko 48 the upgrade would have ended.
 */
export const MIGRATIONS: ((db: IDBDatabase, upgrade: IDBTransaction) => void)[] = [
  (db) => {
    const messages = db.createObjectStore('messages', { keyPath: 'id' });
    messages.createIndex('time', ['time', 'id']);
    messages.createIndex('topic', ['topic', 'time', 'id']);
    messages.createIndex('unread', ['unread', 'time']);
    messages.createIndex('tag', 'tag');
    db.createObjectStore('memories', { keyPath: 'key' }).createIndex('at', 'at');
    db.createObjectStore('outbox', { autoIncrement: true });
    db.createObjectStore('state', { keyPath: 'name' });
  },
];
