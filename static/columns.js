import { all, make, on, one, parameter, report, request, withParameters } from "./dom.js";

const shownColumns = () => all("[data-column]").map((heading) => heading.dataset.column ?? "");

/**
 * Loads the list of frames with other columns, at the frame that is shown.
 * @param {string[]} columns
 */
function showColumns(columns) {
  const { view } = one("#bench").dataset;
  const capture = location.pathname.split("/")[2];
  const path = view === "frames" ? location.pathname : `/c/${capture}/f/${one(".inspector").dataset.number}`;
  const sort = view === "frames" ? parameter("sort") : "";
  const sortedField = /^-?field:(.*)/.exec(sort)?.[1];
  const parameters = { columns: columns.join(","), sort: sortedField && !columns.includes(sortedField) ? "" : sort, frame: "", legs: "" };
  location.assign(withParameters(path + location.search, parameters));
}

/** Adds a field to the list of frames. @param {string} name */
export function addColumn(name) {
  showColumns([...new Set([...shownColumns(), name])]);
}

/** @param {HTMLInputElement} input */
async function suggestFields(input) {
  const typed = input.value;
  const { items } = await (await request(withParameters("/api/fields", { filter: typed, limit: 20 }))).json();
  const option = (/** @type {{name: string, label: string}} */ field) => Object.assign(make("option", field.label), { value: field.name });
  if (typed === input.value) one("#column-fields").replaceChildren(...items.map(option));
}

/** Adds and removes the columns of the list of frames. The address keeps them. */
export function startColumns() {
  on("input", "#add-column input", (input) => suggestFields(/** @type {HTMLInputElement} */ (input)).catch(report));
  on("submit", "#add-column form", (form) => addColumn(/** @type {HTMLInputElement} */ (one("input", form)).value.trim()));
  on("click", "[data-remove-column]", (button) => showColumns(shownColumns().filter((name) => name !== button.parentElement?.dataset.column)));
}
