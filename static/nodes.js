import { on, one, request } from "./dom.js";
import { fieldsOf, isChanged } from "./forms.js";
import { leave, onSubmit } from "./submit.js";

/** Saves the names that were changed in the dialog of a flow. @param {HTMLFormElement} form */
async function saveNames(form) {
  form.closest("dialog")?.close();
  for (const field of fieldsOf(form, "[data-address]").filter(isChanged)) {
    await request("/api/nodes", { method: "PUT", body: JSON.stringify({ address: field.dataset.address, name: field.value }) });
  }
  await leave();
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
  onSubmit("[data-name-nodes]", saveNames);
  on("reset", "[data-name-nodes]", (form) => form.closest("dialog")?.close());
  // Escape is Cancel too. Its event does not bubble.
  document.addEventListener("cancel", ({ target }) => {
    if (target instanceof HTMLDialogElement) target.querySelector("form")?.reset();
  }, true);
  on("change", "#import-nodes", (element) => {
    const chooser = /** @type {HTMLInputElement} */ (element);
    if (chooser.files?.length) importNames(chooser.files[0]);
    chooser.value = "";
  });
}
