// The rows of the projectors, kept up to date by one subscription, and orders to them.

import { DOMAIN } from "./projectors.js";

// After a restart, Home Assistant takes connections before it has loaded the integration.
const RETRY_MS = 3000;

export class Feed {
  /** By device id. A row that changes is replaced, never altered. */
  rows = new Map();
  /** Whether all rows have arrived once. */
  complete = false;
  #connection;
  #request;
  #tell;
  #end;

  /** `tell` is called after each change, with the held commands that have failed. */
  constructor(connection, deviceId, tell) {
    this.#connection = connection;
    this.#request = { type: `${DOMAIN}/subscribe`, ...(deviceId && { device_id: deviceId }) };
    this.#tell = tell;
  }

  start() {
    this.stop();
    const connection = this.#connection;
    let live = true;
    let retry;
    // Rows from before stay in place until the new ones are all there.
    let unconfirmed = new Set(this.rows.keys());
    const take = ({ rows, gone, failed, more }) => {
      if (!live) return;
      for (const row of rows) {
        const ends = row.seconds_left === null ? null : performance.now() + row.seconds_left * 1000;
        this.rows.set(row.device_id, { ...row, ends });
        unconfirmed.delete(row.device_id);
      }
      for (const id of more ? gone : [...gone, ...unconfirmed]) this.rows.delete(id);
      if (!more) [unconfirmed, this.complete] = [new Set(), true];
      this.#tell(failed);
    };
    let subscription = connection
      .subscribeMessage(take, this.#request, { resubscribe: false })
      .catch(() => {
        if (live) retry = setTimeout(() => this.start(), RETRY_MS);
      });
    const again = () => {
      subscription = undefined; // It ended with the old connection, whose ids are used again.
      this.start();
    };
    connection.addEventListener("ready", again);
    this.#end = () => {
      live = false;
      clearTimeout(retry);
      // Not at once: the connection may be going through its listeners.
      queueMicrotask(() => connection.removeEventListener("ready", again));
      subscription?.then((unsubscribe) => unsubscribe?.()).catch(() => {});
    };
  }

  stop() {
    this.#end?.();
    this.#end = undefined;
  }

  /** Give an order. Resolve to the failures, each with `device_id`, `reason` and maybe `detail`. */
  async order(order, ids, source) {
    const message = { type: `${DOMAIN}/order`, order, device_ids: ids, source };
    try {
      return (await this.#connection.sendMessagePromise(message)).failed;
    } catch {
      return ids.map((id) => ({ device_id: id, reason: "disconnected" }));
    }
  }
}
