import { request, withParameters } from "./dom.js";

/** @typedef {{html: string, legs: string[]}} Row */
/** @typedef {{capture: string, key: string}} Item a frame or transaction */
/** @typedef {{total: number, offset: number, rows: Row[], progress: number, row: number, found: boolean, unsorted: boolean, start: number, located?: Item, name?: string, empty?: string}} Batch */

/** The rows of one filter and order, as far as they have been fetched. */
export class Rows {
  /** @type {Batch} */
  batch = { total: 0, offset: 0, rows: [], progress: 0, row: 0, found: false, unsorted: false, start: 0 };
  #abort = new AbortController();

  /** @param {string} address */
  constructor(address) {
    this.address = address;
  }

  /** @param {Record<string, string | number>} parameters @returns {Promise<Batch>} */
  async #fetch(parameters) {
    return (await request(withParameters(this.address, parameters), { signal: this.#abort.signal })).json();
  }

  /**
   * @param {number} offset counted from the end if negative
   * @param {number} limit
   * @param {Item} [item] one whose row the batch is to name
   */
  async load(offset, limit, item) {
    this.batch = await this.#fetch({ offset, limit, locate: item?.key ?? "", in: item?.capture ?? "" });
  }

  /** Gives the row of a frame or transaction, or -1. @param {Item} item */
  async locate({ capture, key }) {
    for (;;) {
      const batch = await this.#fetch({ locate: key, in: capture, limit: 0 });
      if (batch.found || batch.progress === 1) return batch.found ? batch.row : -1;
    }
  }

  /** @param {number} index @returns {Row | undefined} */
  at(index) {
    return this.batch.rows[index - this.batch.offset];
  }

  /** Stops the filter: the server works on it only while it is asked to. */
  stop() {
    this.#abort.abort();
  }
}
