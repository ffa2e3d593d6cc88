import { all, on, one } from "./dom.js";

/** Opens a flow when its row is clicked, and sorts a table by the column whose heading is clicked, the greatest first. */
export function startTables() {
  on("click", "table.flows tbody tr", (row, event) => {
    const onLink = /** @type {Element} */ (event.target).closest("a");
    if (!onLink && getSelection()?.isCollapsed) one(".open-flow", row).click();
  });
  on("click", "[data-sortable] thead th", (heading) => {
    const table = /** @type {HTMLTableElement} */ (heading.closest("table"));
    const headings = all("thead th", table);
    const column = headings.indexOf(heading);
    const descending = heading.ariaSort ? heading.ariaSort === "ascending" : column > 0;
    for (const other of headings) other.ariaSort = null;
    heading.ariaSort = descending ? "descending" : "ascending";
    const rows = [...table.tBodies[0].rows].sort((first, second) => {
      const [a, b] = (descending ? [second, first] : [first, second]).map((row) => row.cells[column]);
      return column > 0 ? Number(a.dataset.order) - Number(b.dataset.order) : a.innerText.localeCompare(b.innerText);
    });
    table.tBodies[0].append(...rows);
  });
}
