import { all, on, one, report, request } from "./dom.js";

/** Saves the names that were changed in the dialog of a flow. @param {HTMLElement} form */
async function saveNames(form) {
  for (const field of /** @type {HTMLInputElement[]} */ (all("[data-address]", form))) {
    if (field.value === field.defaultValue) continue;
    await request("/api/nodes", { method: "PUT", body: JSON.stringify({ address: field.dataset.address, name: field.value }) });
  }
  location.reload();
}

/** Imports a file, says how it was read, and shows the new list. @param {File} file */
async function importNames(file) {
  const status = one("#import-status");
  try {
    const { total, remarks } = await (await request("/api/nodes", { method: "POST", body: file })).json();
    const page = new DOMParser().parseFromString(await (await request("/nodes")).text(), "text/html");
    one("#named").replaceWith(one("#named", page));
    status.className = remarks.length > 0 ? "banner" : "banner plain";
    status.textContent = [`Imported ${total} ${total === 1 ? "name" : "names"} from ${file.name}.`, ...remarks].join(" ");
  } catch (error) {
    status.className = "banner bad";
    status.textContent = `${file.name}: ${/** @type {Error} */ (error).message}.`;
  }
}

/** Takes names for nodes, from a flow's dialog and from a file. */
export function startNodes() {
  on("submit", "[data-name-nodes]", (form, event) => {
    if (event.submitter?.hasAttribute("formmethod")) return;
    event.preventDefault();
    form.closest("dialog")?.close();
    saveNames(form).catch(report);
  });
  on("change", "#import-nodes", (element) => {
    const chooser = /** @type {HTMLInputElement} */ (element);
    if (chooser.files?.length) importNames(chooser.files[0]);
    chooser.value = "";
  });
}
