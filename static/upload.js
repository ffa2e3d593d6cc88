import { maybe, one, withParameters } from "./dom.js";

/**
 * Sends one file as it is, and several as a form, which the server merges into one capture.
 * @param {File[]} files
 * @param {(share: number) => void} onProgress
 * @returns {Promise<string>} the capture's page
 */
function send(files, onProgress) {
  const form = new FormData();
  for (const file of files) form.append("file", file);
  return new Promise((resolve, reject) => {
    const call = new XMLHttpRequest();
    call.open("POST", withParameters("/api/captures", { name: files.length > 1 ? "" : files[0].name }));
    call.responseType = "json";
    call.upload.onprogress = (event) => onProgress(event.loaded / event.total);
    call.onerror = () => reject(new Error("the upload broke off. Check that it is a capture file and that the server is running"));
    call.onload = () => (call.status === 201 ? resolve(call.response.url) : reject(new Error(call.response?.error ?? call.statusText)));
    call.send(files.length > 1 ? form : files[0]);
  });
}

/**
 * @param {HTMLElement} form
 * @param {File[]} files
 */
async function upload(form, files) {
  const bar = /** @type {HTMLProgressElement} */ (one("progress", form));
  const status = one("#upload-status");
  if (files.length === 0) return;
  const name = files.length > 1 ? `${files.length} files` : files[0].name;
  status.className = "";
  status.textContent = `Uploading ${name}…`;
  bar.hidden = false;
  try {
    const size = files.reduce((sum, file) => sum + file.size, 0);
    if (size > Number(form.dataset.limit)) throw new Error("that is more than the upload limit. Send fewer files, or split one with editcap");
    location.assign(await send(files, (share) => (bar.value = share)));
    status.textContent = "";
  } catch (error) {
    status.className = "banner bad";
    status.textContent = `${name}: ${/** @type {Error} */ (error).message}.`;
  }
  bar.hidden = true;
}

/** Takes files that are chosen, or dropped anywhere on the home page. */
export function startUpload() {
  const form = maybe("#upload");
  if (!form) return;
  const chooser = /** @type {HTMLInputElement} */ (one("input", form));
  chooser.addEventListener("change", () => {
    upload(form, [...(chooser.files ?? [])]);
    chooser.value = "";
  });
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    form.classList.add("over");
  });
  document.addEventListener("dragleave", () => form.classList.remove("over"));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    form.classList.remove("over");
    upload(form, [...(event.dataTransfer?.files ?? [])]);
  });
}
