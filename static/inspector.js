import { addColumn } from "./columns.js";
import { all, amendAddress, copy, maybe, on, one, parameter } from "./dom.js";
import { applyFilter } from "./filter.js";

const items = () => all('.tree [role="treeitem"]');
const selected = () => maybe('.tree [aria-selected="true"]');

/** Gives a node's source, offset and length. @param {HTMLElement} item */
const placeOf = (item) => (item.dataset.place ?? "").split(" ").map(Number);

/** @param {HTMLElement} item */
const parentOf = (item) => /** @type {HTMLElement | null} */ (item.parentElement?.closest('[role="treeitem"]') ?? null);

/**
 * @param {HTMLElement} item
 * @param {string} className
 */
function markBytes(item, className) {
  const [source, offset, length] = placeOf(item);
  const cells = [".octets", ".letters"].flatMap((column) => all(`.hex[data-source="${source}"] ${column} i`).slice(offset, offset + length));
  for (const cell of cells) cell.classList.add(className);
  return cells[0];
}

/**
 * Scrolls only the pane, and never the page around it.
 * @param {HTMLElement} pane
 * @param {HTMLElement} element
 */
function reveal(pane, element) {
  const [outer, inner] = [pane.getBoundingClientRect(), element.getBoundingClientRect()];
  if (inner.top < outer.top) pane.scrollTop -= outer.top - inner.top;
  else if (inner.bottom > outer.bottom) pane.scrollTop += Math.min(inner.bottom - outer.bottom + 20, inner.top - outer.top);
}

/** @param {HTMLElement} item */
function select(item) {
  selected()?.setAttribute("aria-selected", "false");
  item.ariaSelected = "true";
  for (let above = parentOf(item); above; above = parentOf(above)) above.ariaExpanded = "true";
  one(".tree").setAttribute("aria-activedescendant", item.id);
  one("#field-name").textContent = item.dataset.name ?? "";
  for (const button of all("[data-field]")) button.removeAttribute("disabled");
  for (const cell of all(".hex .lit")) cell.classList.remove("lit");
  const first = markBytes(item, "lit");
  if (first) reveal(one(".bytes"), first);
  reveal(one(".tree"), one(".line", item));
  amendAddress({ field: item.id.replace("field-", "") });
}

/** Selects the innermost field that holds a byte. @param {HTMLElement} cell */
function selectByte(cell) {
  const [hex, column] = [/** @type {HTMLElement} */ (cell.closest(".hex")), /** @type {HTMLElement} */ (cell.parentElement)];
  const at = all(`.${column.className} i`, hex).indexOf(cell);
  const holders = items().filter((item) => {
    const [source, offset, length] = placeOf(item);
    return String(source) === hex.dataset.source && offset <= at && at < offset + length;
  });
  const [innermost] = holders.reverse().sort((a, b) => placeOf(a)[2] - placeOf(b)[2]);
  if (innermost) select(innermost);
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const visible = items().filter((item) => item.offsetParent);
  const item = selected();
  const at = item ? visible.indexOf(item) : -1;
  const moves = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: visible.length - 1, PageDown: at + 10, PageUp: at - 10 };
  const to = moves[/** @type {keyof moves} */ (event.key)];
  if (to !== undefined) select(visible[Math.min(Math.max(to, 0), visible.length - 1)]);
  else if (!item || !["ArrowRight", "ArrowLeft", "Enter", " "].includes(event.key)) return;
  else if (event.key === "ArrowLeft" && item.ariaExpanded !== "true") select(parentOf(item) ?? item);
  else if (event.key === "ArrowRight" && item.ariaExpanded === "true") select(visible[at + 1]);
  else toggle(item);
  event.preventDefault();
}

/** @param {HTMLElement} item */
function toggle(item) {
  if (item.ariaExpanded) item.ariaExpanded = String(item.ariaExpanded === "false");
}

/** Applies the selected field as a filter, adds it as a column, or copies its value. @param {string | undefined} action */
export function useField(action) {
  const item = selected();
  if (item && action === "filter") applyFilter(item.dataset.filter ?? "");
  else if (item && action === "column") addColumn(item.dataset.name ?? "");
  else if (item) copy(item.dataset.value || one(".line", item).innerText.trim());
}

/** Prepares a tree that has just been put on the page. */
export function showInspector() {
  if (!maybe(".tree")) return;
  const faulty = all(".tree .faulty").map((line) => /** @type {HTMLElement} */ (line.parentElement));
  for (const item of faulty) markBytes(item, "faulty");
  const wanted = document.getElementById(`field-${parameter("field")}`);
  if (wanted) select(wanted);
  else reveal(one(".tree"), faulty[0] ?? one(".tree > li:last-child"));
}

/** Links the tree and the bytes. */
export function startInspector() {
  on("click", ".tree .line", (line, event) => {
    const item = /** @type {HTMLElement} */ (line.parentElement);
    select(item);
    if (event.detail === 2 || /** @type {Element} */ (event.target).matches(".twisty")) toggle(item);
  });
  on("click", ".hex i", selectByte);
  on("click", "[data-field]", (button) => useField(button.dataset.field));
  on("keydown", ".tree", (_, event) => onKey(event));
  showInspector();
}
