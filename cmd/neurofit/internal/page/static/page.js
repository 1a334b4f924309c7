// @ts-check
// Everything that comes from the user's file is set as text, never as markup.

/**
 * @typedef {{name: string, reading: string, comparison: ?string[], table: ?string[][]}} Train
 * @typedef {{run: string, warnings: ?string[], trains: Train[]}} Result
 * @typedef {{Stage: string, Done: number, Total: number}} Step
 * @typedef {{progress?: Step, result?: Result, error?: string}} RunEvent
 */

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
function find(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page lacks #${id}`);
  return found;
}

/** @param {string} id */
const box = (id) => find(id, HTMLElement);
const form = find("settings", HTMLFormElement);
const picker = find("file", HTMLInputElement);
const bar = find("progress", HTMLProgressElement);
const trainMenu = find("train", HTMLSelectElement);

/** @type {?AbortController} */
let running = null;

/** @param {string} tag @param {string} text */
function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

/** @param {string} text */
function sentence(text) {
  return text.charAt(0).toUpperCase() + text.slice(1) + ".";
}

/** @param {string} message Empty hides the box. */
function showError(message) {
  box("error").textContent = message;
  box("error").hidden = !message;
  // The server names a choice that settles the matter in these quotes.
  if (message.includes("“")) find("reading-choices", HTMLDetailsElement).open = true;
}

/** @param {?AbortController} controller */
function setRunning(controller) {
  running = controller;
  find("generate", HTMLButtonElement).disabled = Boolean(controller);
  find("cancel", HTMLButtonElement).disabled = !controller;
  bar.hidden = !controller;
  bar.removeAttribute("value");
}

/** @param {Step} step */
function showProgress(step) {
  bar.max = step.Total;
  bar.value = step.Done;
  box("status").textContent = sentence(`${step.Stage}: ${step.Done} of ${step.Total}`);
}

/** @param {Result} result */
function showResult(result) {
  box("warnings").replaceChildren(...(result.warnings ?? []).map((text) => element("li", text)));
  trainMenu.replaceChildren(...result.trains.map((train) => new Option(train.name)));
  trainMenu.onchange = () => showTrain(result, trainMenu.selectedIndex);
  find("download", HTMLAnchorElement).href = `runs/${result.run}/population.csv`;
  showTrain(result, 0);
  box("results").hidden = false;
}

/** @param {Result} result @param {number} index */
function showTrain(result, index) {
  const train = result.trains[index];
  box("reading").textContent = train.reading;
  for (const image of document.images) {
    image.src = `runs/${result.run}/${index}/${image.dataset.plot}.svg`;
  }
  box("comparison").hidden = !train.table;
  box("verdict").textContent = (train.comparison ?? []).filter(Boolean).map(sentence).join(" ");
  box("descriptors").replaceChildren(...(train.table ?? []).map((cells, i) => {
    const row = document.createElement("tr");
    row.append(...cells.map((cell) => element(i === 0 ? "th" : "td", cell)));
    return row;
  }));
}

/**
 * Uploads the file, shows progress as it arrives, and returns the result.
 * @param {File} file @param {AbortSignal} signal
 * @returns {Promise<Result>}
 */
async function upload(file, signal) {
  const query = new URLSearchParams({ name: file.name });
  new FormData(form).forEach((value, key) => query.set(key, String(value)));
  const response = await fetch(`runs?${query}`, { method: "POST", body: file, signal });
  if (!response.ok || !response.body) throw new Error(await response.text());

  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    const lines = (pending + part.value).split("\n");
    pending = lines.pop() ?? "";
    for (const line of lines) {
      /** @type {RunEvent} */
      const event = JSON.parse(line);
      if (event.error) throw new Error(event.error);
      if (event.result) return event.result;
      if (event.progress) showProgress(event.progress);
    }
  }
  throw new Error("The server stopped before it had finished.");
}

/** @param {File | undefined} file @returns {string} Why the file cannot be sent, or nothing. */
function objection(file) {
  const limit = Number(picker.dataset.limitMb);
  if (!file) return "Choose a spike file first.";
  if (file.size <= limit * 2 ** 20) return "";
  return `${file.name} is larger than the limit of ${limit} MB; split it, or use the command neurofit population.`;
}

async function generate() {
  const file = picker.files?.[0];
  showError(objection(file));
  if (!file || objection(file)) return;
  const controller = new AbortController();
  setRunning(controller);
  box("results").hidden = true;
  box("status").textContent = "Reading the file.";
  try {
    showResult(await upload(file, controller.signal));
    box("status").textContent = "Done.";
  } catch (error) {
    box("status").textContent = controller.signal.aborted ? "Cancelled." : "";
    if (error instanceof TypeError) {
      showError("The file could not be sent. Check that neurofit serve is still running; if the file has changed, choose it again.");
    } else if (error instanceof Error && !controller.signal.aborted) {
      showError(error.message);
    }
  } finally {
    setRunning(null);
  }
}

function fileChosen() {
  const file = picker.files?.[0];
  if (!file) return;
  running?.abort();
  box("file-name").textContent = file.name;
  box("results").hidden = true;
  box("status").textContent = "";
  showError(objection(file));
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  generate();
});
box("cancel").addEventListener("click", () => running?.abort());
picker.addEventListener("change", fileChosen);

// A file may be dropped anywhere, so that a near miss does not leave the page.
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  box("drop").classList.add("over");
});
document.addEventListener("dragleave", () => box("drop").classList.remove("over"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  box("drop").classList.remove("over");
  const files = event.dataTransfer?.files;
  if (files?.length !== 1) return showError("Drop one file at a time.");
  picker.files = files;
  fileChosen();
});
