import { maybe, one, withParameters } from "./dom.js";

/**
 * @param {File} file
 * @param {(share: number) => void} onProgress
 * @returns {Promise<string>} the capture's page
 */
function send(file, onProgress) {
  return new Promise((resolve, reject) => {
    const call = new XMLHttpRequest();
    call.open("POST", withParameters("/api/captures", { name: file.name }));
    call.responseType = "json";
    call.upload.onprogress = (event) => onProgress(event.loaded / event.total);
    call.onerror = () => reject(new Error("the upload broke off. Check that it is a capture file and that the server is running"));
    call.onload = () => (call.status === 201 ? resolve(call.response.url) : reject(new Error(call.response?.error ?? call.statusText)));
    call.send(file);
  });
}

/**
 * @param {HTMLElement} form
 * @param {File[]} files
 */
async function upload(form, files) {
  const bar = /** @type {HTMLProgressElement} */ (one("progress", form));
  const status = one("#upload-status");
  const failures = [];
  let page = "";
  status.className = "";
  for (const file of files) {
    bar.hidden = false;
    status.textContent = `Uploading ${file.name}…`;
    try {
      if (file.size > Number(form.dataset.limit)) throw new Error("it is larger than the upload limit. Split it with editcap");
      page = await send(file, (share) => (bar.value = share));
    } catch (error) {
      failures.push(`${file.name}: ${/** @type {Error} */ (error).message}.`);
    }
  }
  bar.hidden = true;
  status.textContent = failures.join(" ");
  if (failures.length > 0) status.className = "banner bad";
  else if (page) location.assign(files.length > 1 ? "/" : page);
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
