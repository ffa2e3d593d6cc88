import { all, maybe, one, opensElsewhere, report } from "./dom.js";
import { Rows } from "./rows.js";
import { showTimes } from "./times.js";

/** @typedef {import("./rows.js").Item} Item */
/** @typedef {Item & {line: number}} Anchor */

const headHeight = 24;
/** Browsers cap an element's height, Firefox at 17 million pixels. Past this one, the scroll bar is scaled. */
const tallest = 8_000_000;
const margin = 60;

/** @param {HTMLElement} row @returns {Anchor} */
function anchorOf(row) {
  const capture = row.dataset.capture ?? one("#bench").dataset.capture ?? "";
  return { capture, key: row.dataset.key ?? "", line: Number(row.ariaRowIndex) - 2 };
}

/** A list that holds only the rows in view. A line is a row, or a leg of the one unfolded flow. */
export class List {
  element = one("#list");
  rows = new Rows("");
  /** The selected line, or -1. */
  selected = -1;
  /** Keeps the end in view as rows arrive. */
  following = false;
  /** Tells that rows may come and go anywhere, so that the view must hold on to one. */
  shifting = false;
  /** @type {(item: Item) => void} */
  onSelect = () => {};
  /** Is told where the selected transaction has gone on, in a later recording. @type {(item: Item) => void} */
  onMove = () => {};
  onChange = () => {};

  #extent = one(".extent", this.element);
  #rowHeight = this.#styledRowHeight();
  /** How far the whole list is scrolled, in pixels, and the matching position of the scaled scroll bar. */
  #top = Number(this.element.dataset.offset) * this.#rowHeight;
  #scrolled = 0;
  #unfolded = { row: -1, legs: /** @type {string[]} */ ([]) };
  /** @type {Map<string, HTMLElement>} */
  #shown = new Map();
  #loading = false;
  #stale = false;
  #announce = false;
  /** The selected row, which may be out of view. @type {Anchor | undefined} */
  #chosen;

  constructor() {
    this.element.addEventListener("scroll", () => this.#onScroll());
    this.element.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
    this.element.addEventListener("keydown", (event) => this.#onKey(event));
    this.#extent.addEventListener("click", (event) => this.#onClick(event));
    new ResizeObserver(() => this.#onResize()).observe(this.element);
  }

  /** Rows are taller on a phone. */
  #styledRowHeight() {
    return parseFloat(getComputedStyle(this.element).getPropertyValue("--row"));
  }

  get #lines() {
    return this.rows.batch.total + this.#unfolded.legs.length;
  }

  get #view() {
    return Math.max(this.element.clientHeight - headHeight, this.#rowHeight);
  }

  get #range() {
    return Math.max(this.#lines * this.#rowHeight - this.#view, 0);
  }

  /** Scroll pixels for each pixel of the list. */
  get #scale() {
    return this.#lines * this.#rowHeight > tallest ? (tallest - this.#view) / this.#range : 1;
  }

  /** Gives a line's row, and its leg or -1. @param {number} line */
  #resolve(line) {
    const { row, legs } = this.#unfolded;
    if (line <= row) return [line, -1];
    return line <= row + legs.length ? [row, line - row - 1] : [line - legs.length, -1];
  }

  /** Shows other rows. @param {string} address */
  async open(address) {
    if (this.rows.address) this.#top = 0;
    this.rows.stop();
    this.rows = new Rows(address);
    [this.selected, this.#unfolded, this.#loading] = [-1, { row: -1, legs: [] }, false];
    await this.refresh();
  }

  /** Fetches the rows in view again. Any calls during a fetch cause one more fetch after it. */
  async refresh() {
    this.#stale = true;
    if (this.#loading) return;
    const rows = this.rows;
    const anchor = this.#anchor();
    const selected = this.selected;
    this.#loading = true;
    try {
      this.#stale = false;
      const limit = Math.min(Math.ceil(this.#view / this.#rowHeight) + 2 * margin, 300);
      const [first] = this.#resolve(Math.floor(this.#top / this.#rowHeight));
      await rows.load(this.following ? -limit : Math.max(first - margin, 0), limit, anchor);
    } catch (error) {
      if (rows === this.rows) this.#loading = false;
      return report(error);
    }
    if (rows !== this.rows) return;
    this.#loading = false;
    if (anchor && selected === this.selected && rows.batch.progress === 1) this.#holdOn(anchor);
    this.onChange();
    this.#draw();
    if (!this.#loading && (this.#stale || rows.batch.progress < 1)) this.refresh();
  }

  /** Gives the row that must stay where it is: the selected one, or else the first in view. */
  #anchor() {
    if (!this.shifting || this.following) return undefined;
    if (this.selected >= 0) return this.#chosen?.line === this.selected ? this.#chosen : undefined;
    const first = maybe(`#line-${Math.floor(this.#top / this.#rowHeight)}`);
    return first ? anchorOf(first) : undefined;
  }

  /** Moves the view and the selection by as much as a row has moved. @param {Anchor} anchor */
  #holdOn(anchor) {
    const { found, row, located } = this.rows.batch;
    const isSelected = anchor.line === this.selected;
    if (isSelected && located?.key && located.capture !== anchor.capture) this.onMove(located);
    const shift = found ? row - this.#resolve(anchor.line)[0] : 0;
    this.#top += shift * this.#rowHeight;
    if (this.#unfolded.row >= 0) this.#unfolded.row += shift;
    if (!isSelected) return;
    this.selected = found ? this.selected + shift : -1;
    this.#chosen = { ...anchor, ...located, line: this.selected };
  }

  #draw() {
    this.#top = this.following ? this.#range : Math.min(Math.max(this.#top, 0), this.#range);
    this.#extent.style.height = `${Math.min(this.#lines * this.#rowHeight, tallest)}px`;
    this.element.ariaRowCount = String(this.#lines + 1);
    if (Math.abs(this.element.scrollTop - this.#top * this.#scale) >= 1) this.element.scrollTop = this.#top * this.#scale;
    this.#scrolled = this.element.scrollTop;
    const first = Math.max(Math.floor(this.#top / this.#rowHeight) - 8, 0);
    const end = Math.min(Math.ceil((this.#top + this.#view) / this.#rowHeight) + 8, this.#lines);
    const shown = new Map();
    let missing = false;
    for (let line = first; line < end; line++) {
      const [row, leg] = this.#resolve(line);
      const html = leg < 0 ? this.rows.at(row)?.html : (this.rows.at(row)?.legs[leg] ?? this.#unfolded.legs[leg]);
      if (html) shown.set(line + html, this.#place(this.#shown.get(line + html), html, line));
      else missing = true;
    }
    // Rows that stay keep their elements, so that a click survives a refresh.
    const elements = [...shown.values()];
    for (const old of all(".row", this.#extent)) if (!elements.includes(old)) old.remove();
    elements.forEach((element, i) => this.#extent.children[i] === element || this.#extent.insertBefore(element, this.#extent.children[i] ?? null));
    this.#shown = shown;
    this.#settle();
    if (missing && !this.#loading && this.rows.batch.total > 0) this.refresh();
  }

  /**
   * @param {HTMLElement | undefined} element
   * @param {string} html
   * @param {number} line
   */
  #place(element, html, line) {
    const [row, leg] = this.#resolve(line);
    if (!element) {
      const holder = document.createElement("template");
      holder.innerHTML = html;
      element = one(".row", holder.content);
      showTimes(element);
    }
    element.classList.add("placed");
    element.classList.toggle("leg", leg >= 0);
    if (element.ariaExpanded) element.ariaExpanded = String(row === this.#unfolded.row);
    element.style.top = `${Math.round(this.#scrolled + line * this.#rowHeight - this.#top)}px`;
    return Object.assign(element, { id: `line-${line}`, ariaRowIndex: String(line + 2), ariaLevel: leg < 0 ? "1" : "2", ariaSelected: String(line === this.selected) });
  }

  /** Announces the selection once its row is there. */
  #settle() {
    const element = maybe(`#line-${this.selected}`);
    if (!element) return this.element.removeAttribute("aria-activedescendant");
    this.element.setAttribute("aria-activedescendant", element.id);
    this.#chosen = anchorOf(element);
    if (!this.#announce) return;
    this.#announce = false;
    this.onSelect(this.#chosen);
  }

  /** @param {number} line */
  select(line, announce = true) {
    if (this.#lines === 0) return;
    [this.selected, this.#announce] = [Math.min(Math.max(line, 0), this.#lines - 1), announce];
    this.follow(false);
    this.keepInView();
  }

  keepInView() {
    const at = this.selected * this.#rowHeight;
    if (at >= 0) this.#top = Math.min(Math.max(this.#top, at + this.#rowHeight - this.#view), at);
    this.#draw();
  }

  /** Marks the row of a frame or transaction, and tells whether the list has it. @param {Item} item */
  async reveal(item) {
    const rows = all(".row", this.#extent).filter((element) => element.dataset.key === item.key && anchorOf(element).capture === item.capture);
    if (rows.some((element) => element.ariaSelected === "true")) return true;
    const [visible] = rows;
    const row = visible ? -1 : await this.rows.locate(item);
    if (row >= this.rows.batch.total) await this.rows.load(Math.max(row - margin, 0), 2 * margin);
    if (visible) this.select(Number(visible.ariaRowIndex) - 2, false);
    else if (row >= 0) {
      this.#unfolded = { row: -1, legs: [] };
      this.#top = row * this.#rowHeight - Math.floor(this.#view / this.#rowHeight / 2) * this.#rowHeight;
      this.select(row, false);
    }
    return Boolean(visible) || row >= 0;
  }

  /** @param {boolean} following */
  follow(following) {
    if (following === this.following) return;
    this.following = following;
    this.onChange();
    if (following) this.refresh();
  }

  /** Unfolds a flow and folds any other, or with -1 just folds. @param {number} row */
  #unfold(row) {
    const [selectedRow] = this.#resolve(this.selected);
    const legs = this.rows.at(row)?.legs ?? [];
    this.#unfolded = { row: legs.length > 0 ? row : -1, legs };
    this.select(row < 0 ? selectedRow : row);
  }

  #onResize() {
    const height = this.#styledRowHeight();
    [this.#top, this.#rowHeight] = [(this.#top * height) / this.#rowHeight, height];
    // Until the first batch has come, the rows are those that the server rendered.
    if (this.rows.batch.total > 0) this.#draw();
  }

  #onScroll() {
    if (!this.rows.address || Math.abs(this.element.scrollTop - this.#scrolled) < 1) return;
    this.#top = this.element.scrollTop / this.#scale;
    if (this.#top < this.#range - this.#rowHeight) this.follow(false);
    this.#draw();
  }

  /** With a scaled scroll bar, the wheel would skip rows. @param {WheelEvent} event */
  #onWheel(event) {
    if (this.#scale === 1 || event.ctrlKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) return;
    event.preventDefault();
    this.follow(false);
    this.#top += event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : this.#rowHeight);
    this.#draw();
  }

  /** @param {MouseEvent} event */
  #onClick(event) {
    const target = /** @type {HTMLElement} */ (event.target);
    const element = target.closest(".placed");
    if (!element || (target.closest("a") && opensElsewhere(event))) return;
    event.preventDefault();
    this.element.focus({ preventScroll: true });
    const line = Number(element.ariaRowIndex) - 2;
    if (element.ariaExpanded && (target.matches(".twisty") || event.detail === 2)) {
      this.selected = line;
      this.#unfold(element.ariaExpanded === "true" ? -1 : this.#resolve(line)[0]);
    } else this.select(line);
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    if (event.target !== this.element || event.altKey) return;
    const page = Math.max(Math.floor(this.#view / this.#rowHeight) - 1, 1);
    const at = this.selected < 0 ? Math.ceil(this.#top / this.#rowHeight) - 1 : this.selected;
    const moves = { ArrowDown: at + 1, ArrowUp: at - 1, PageDown: at + page, PageUp: at - page, Home: 0, End: this.#lines };
    const to = moves[/** @type {keyof moves} */ (event.key)];
    if (to !== undefined) this.select(to);
    else if (event.key === "ArrowRight" && this.selected >= 0) this.#unfold(this.#resolve(at)[0]);
    else if (event.key === "ArrowLeft" && this.selected >= 0) this.#unfold(-1);
    else if (event.key === "Enter") maybe(".tree")?.focus();
    else return;
    event.preventDefault();
  }
}
