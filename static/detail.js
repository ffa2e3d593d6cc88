import { all, amendAddress, maybe, one, request, withParameters } from "./dom.js";
import { showInspector } from "./inspector.js";

/** The pane with the story, the tree and the bytes. */
export class Detail {
  element = one("#detail");
  #invitation = this.element.querySelector(".invitation");
  #abort = new AbortController();
  #html = "";

  /** Tells whether later frames may change what is shown. */
  get unfinished() {
    return maybe(".detail[data-open]") !== null;
  }

  get frame() {
    return Number(maybe(".inspector")?.dataset.number ?? 0);
  }

  /**
   * @param {string} address a permalink
   * @param {boolean} again keeps the reader's place
   */
  async load(address, again = false) {
    this.#abort.abort();
    this.#abort = new AbortController();
    const response = await request(withParameters(address, { part: "detail", field: "" }), { signal: this.#abort.signal });
    const html = await response.text();
    if (response.status !== 200 || (again && (html === this.#html || maybe("#detail [open]")))) return;
    const scrolled = again ? (maybe(".story")?.scrollTop ?? 0) : 0;
    const inTree = document.activeElement?.matches(".tree");
    this.#html = this.element.innerHTML = html;
    one("#bench").classList.add("opened");
    one(".story").scrollTop = scrolled;
    showInspector();
    if (inTree) one(".tree").focus();
  }

  /** Brings the story's opening up to date, and leaves the tree and the reader's place alone. @param {string} address */
  async refreshHeadline(address) {
    const response = await request(withParameters(address, { part: "detail", field: "" }), { signal: this.#abort.signal });
    const fresh = document.createElement("template");
    fresh.innerHTML = await response.text();
    if (!getSelection()?.isCollapsed || maybe(".detail", fresh.content)?.dataset.transaction !== maybe(".detail")?.dataset.transaction) return;
    for (const selector of [".story .sentence", ".story .meta"]) {
      const [shown, latest] = [maybe(selector), maybe(selector, fresh.content)];
      if (shown && latest && shown.textContent !== latest.textContent && !shown.matches(":focus-within")) shown.replaceWith(latest);
    }
  }

  close() {
    this.#abort.abort();
    this.element.replaceChildren(this.#invitation ?? "");
    one("#bench").classList.remove("opened");
  }

  /** Shows another frame of the same flow. @param {number} frame @param {string} html */
  showTree(frame, html) {
    const inTree = document.activeElement?.matches(".tree");
    one("#inspector").innerHTML = html;
    for (const rung of all(".ladder a, .hops a")) rung.ariaCurrent = String(rung.dataset.frame === String(frame));
    amendAddress({ field: "" });
    showInspector();
    if (inTree) one(".tree").focus();
  }

  /** Gives the frame of the next or the previous message, or 0. @param {number} step */
  neighbour(step) {
    const frames = [...new Set(all(".ladder a").map((rung) => Number(rung.dataset.frame)))];
    return frames[frames.indexOf(this.frame) + step] ?? 0;
  }
}
