// Reads server-sent events, and keeps them all.
import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { isLike } from './like.mjs';
import { checkEvent } from './openapi.mjs';
import { eventually } from './wait.mjs';

export class EventStream {
  events = [];
  /** The messages that include= adds, each with its `name`. */
  named = [];
  /** What a browser would send as Last-Event-ID. */
  lastId = null;
  #looked = 0;
  #failure = null;

  constructor(response) {
    this.closed = new Promise((resolve) => response.on('close', resolve));
    response.on('error', () => {}); // a killed daemon cuts the stream short
    let unread = '';
    response.setEncoding('utf8').on('data', (text) => {
      const messages = (unread + text).split('\n\n');
      unread = messages.pop();
      try {
        for (const message of messages) if (!message.startsWith(':')) this.#take(message);
      } catch (error) {
        this.#failure ??= error;
      }
    });
  }

  #take(message) {
    const [, name, json] = message.match(/^event: (\w+)\ndata: (.*)$/) ?? [];
    if (name) {
      this.named.push({ name, ...JSON.parse(json) });
      return;
    }
    const [, id, data] = message.match(/^id: (\d+)\ndata: (.*)$/);
    const event = JSON.parse(data);
    checkEvent(event);
    if (event.id !== null && (event.id !== Number(id) || event.id <= this.lastId))
      throw new Error(`after id ${this.lastId} came: ${message}`);
    this.lastId = Number(id);
    this.events.push(event);
  }

  assertWellFormed() {
    if (this.#failure) throw this.#failure;
  }

  /** Waits for an event like `pattern`, later than the one that the last call returned. */
  next(pattern = {}) {
    return eventually(() => {
      this.assertWellFormed();
      const rest = this.events.slice(this.#looked);
      const index = rest.findIndex((event) => isLike(event, pattern));
      if (index < 0) assert.fail(`no ${inspect(pattern)} in ${inspect(rest.slice(-5))}`);
      this.#looked += index + 1;
      return rest[index];
    });
  }
}

export const totalCount = (events, type) =>
  events.reduce((sum, event) => sum + (event.type === type ? event.count : 0), 0);
