import { all, make, maybe, one, request, withParameters } from "./dom.js";

/** @typedef {{error: string, position: number, length: number, suggestion?: string}} Fault */
/** @typedef {{text: string, hint: string, from: number}} Completion */
/** @typedef {{name: string, label: string, values?: string[]}} Field */

const mostCompletions = 10;
const beforeValue = /([\w.]+)\s*(?:[=!]=|\beq\b|\bne\b|\bin\s*\{(?:[^}]*,)?)\s*("?[^",{}&|]*)$/;
const beforeName = /(?:^|[(!]|&&|\|\||\b(?:and|or|not)\s)\s*([A-Za-z_][\w.]*)$/;

const input = () => /** @type {HTMLInputElement} */ (one("#filter"));

/** @type {Completion[]} */
let offered = [];
let chosen = -1;
/** Counts changes to the text, so that late completions for an older one are dropped. */
let edits = 0;

/**
 * @param {string} part
 * @returns {Promise<Field[]>}
 */
async function fields(part) {
  const response = await request(withParameters("/api/fields", { filter: part, limit: mostCompletions }));
  return (await response.json()).items;
}

/**
 * @param {string} typed the text before the caret
 * @returns {Promise<Completion[]>}
 */
async function completions(typed) {
  const value = beforeValue.exec(typed);
  if (value) {
    const [field] = await fields(value[1]);
    const part = value[2].replace('"', "").toLowerCase();
    const words = field?.name === value[1] ? (field.values ?? []) : [];
    return words
      .filter((word) => word.toLowerCase().includes(part))
      .slice(0, mostCompletions)
      .map((word) => ({ text: JSON.stringify(word), hint: "", from: typed.length - value[2].length }));
  }
  const name = beforeName.exec(typed);
  if (!name) return [];
  return (await fields(name[1])).map((field) => ({ text: field.name, hint: field.label, from: typed.length - name[1].length }));
}

/** @param {Completion[]} list */
function offer(list, index = -1) {
  [offered, chosen] = [list, index];
  const options = list.map((completion, i) => {
    const option = make("li", make("code", completion.text), Object.assign(make("span", completion.hint), { className: "quiet" }));
    option.onmousedown = (event) => {
      event.preventDefault();
      accept(completion);
    };
    return Object.assign(option, { id: `completion-${i}`, role: "option", ariaSelected: String(i === index) });
  });
  one("#completions").replaceChildren(...options);
  one("#completions").hidden = list.length === 0;
  input().ariaExpanded = String(list.length > 0);
  if (index < 0) input().removeAttribute("aria-activedescendant");
  else input().setAttribute("aria-activedescendant", `completion-${index}`);
}

/** @param {Completion} completion */
function accept(completion) {
  edits++;
  input().setRangeText(completion.text, completion.from, input().selectionEnd ?? 0, "end");
  offer([]);
  check().catch(() => {});
}

/**
 * @param {string} text
 * @param {Fault | null} fault
 */
function showFault(text, fault) {
  input().ariaInvalid = String(fault !== null);
  one("#filter-error").replaceChildren();
  if (!fault) return;
  const letters = [...text];
  const end = fault.position + fault.length;
  const [before, wrong, after] = [letters.slice(0, fault.position), letters.slice(fault.position, end), letters.slice(end)].map((part) => part.join(""));
  one("#filter-error").append(make("code", before.slice(-40), make("mark", wrong || " "), after.slice(0, 20)), fault.error);
  if (!fault.suggestion) return;
  const mend = make("button", `Use ${fault.suggestion}`);
  mend.onclick = () => applyFilter(before + fault.suggestion + after);
  one("#filter-error").append(mend);
}

/** @param {string} reading how a search is understood; empty for a filter */
function showReading(reading) {
  one("#filter-reading").textContent = reading ? `Read as: ${reading}.` : "";
}

/** Marks any fault in the filter or says how a search is read, and tells whether there is no fault. */
async function check() {
  const text = input().value;
  const { fault, reading } = await (await request(withParameters("/api/filter", { filter: text }))).json();
  if (text === input().value) {
    showFault(text, fault);
    showReading(reading);
  }
  return !fault;
}

/** @param {string} text */
export function applyFilter(text) {
  input().value = text;
  input().form?.requestSubmit();
}

/** Shows a filter that came from the address. @param {string} text */
export function showFilter(text) {
  input().value = text;
  showFault(text, null);
  if (text) check().catch(() => {});
  else showReading("");
  for (const link of /** @type {HTMLAnchorElement[]} */ (all("[data-tab], [data-export]"))) link.href = withParameters(link.href, { filter: text });
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (offered.length === 0) return;
  if (step) offer(offered, (Math.max(chosen, step > 0 ? -1 : 0) + step + offered.length) % offered.length);
  else if (chosen >= 0 && (event.key === "Enter" || event.key === "Tab")) accept(offered[chosen]);
  else if (event.key === "Escape") offer([]);
  else return;
  event.preventDefault();
}

/** Completes and checks the filter. A valid one is announced by an "apply" event; unless that is cancelled, the page reloads with it. */
export function startFilterBar() {
  const form = /** @type {HTMLFormElement | null} */ (maybe("form.filter"));
  if (!form) return;
  let pause = 0;
  input().addEventListener("input", async () => {
    const edit = ++edits;
    clearTimeout(pause);
    showFault("", null);
    showReading("");
    pause = setTimeout(() => offered.length > 0 || check().catch(() => {}), 900);
    const list = await completions(input().value.slice(0, input().selectionEnd ?? 0)).catch(() => []);
    // Keep a completion that the user chose while this list was being fetched.
    const kept = list.findIndex((completion) => completion.text === offered[chosen]?.text);
    if (edit === edits && document.activeElement === input()) offer(list, kept);
  });
  input().addEventListener("keydown", onKey);
  input().addEventListener("blur", () => offer([]));
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    edits++;
    offer([]);
    const text = input().value;
    if (!(await check().catch(() => true)) || text !== input().value) return;
    if (form.dispatchEvent(new CustomEvent("apply", { detail: text.trim(), cancelable: true }))) form.submit();
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || /** @type {Element} */ (event.target).closest("input, textarea, select, dialog")) return;
    event.preventDefault();
    input().focus();
    input().select();
  });
}
