// @ts-check
// Takes the spike times and the settings, and runs them. A result is shown only beside the form that made it.

import { box, find, sentence, showError } from "./elements.js";
import { lost } from "./kept.js";
import { showResult } from "./results.js";

/**
 * @typedef {import("./results.js").Result} Result
 * @typedef {{Stage: string, Done: number, Total: number}} Step
 * @typedef {{progress?: Step, result?: Result, error?: string}} RunEvent
 */

const form = find("settings", HTMLFormElement);
const picker = find("file", HTMLInputElement);
const pasted = find("pasted", HTMLTextAreaElement);
const bar = find("progress", HTMLProgressElement);
const invitation = box("file-name").textContent;

/** @type {?AbortController} */
let running = null;
/** The settings of the latest run of this input, and its id once it has a result. */
let latest = { settings: "", run: "" };

function settings() {
  const query = new URLSearchParams();
  new FormData(form).forEach((value, key) => query.set(key, String(value)));
  return query.toString();
}

/** @returns {File | undefined} */
function input() {
  return pasted.value.trim() ? new File([pasted.value], "spikes.txt") : picker.files?.[0];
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

/**
 * Uploads the file, shows progress as it arrives, and returns the result.
 * @param {File} file @param {AbortSignal} signal
 * @returns {Promise<Result>}
 */
async function upload(file, signal) {
  const address = `runs?name=${encodeURIComponent(file.name)}&${settings()}`;
  const response = await fetch(address, { method: "POST", body: file, signal });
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
  if (!file) return "Choose a spike file first, or paste spike times.";
  if (file.size <= limit * 2 ** 20) return "";
  return `${file.name} is larger than the limit of ${limit} MB; split it, or use the command neurofit population.`;
}

async function generate() {
  const file = input();
  showError(objection(file));
  if (!file || objection(file)) return;
  const controller = new AbortController();
  running?.abort();
  setRunning(controller);
  latest = { settings: settings(), run: "" };
  box("results").hidden = true;
  box("status").textContent = "Reading the file.";
  try {
    const result = await upload(file, controller.signal);
    latest.run = result.run;
    showResult(result);
    box("save-first").hidden = file === picker.files?.[0];
    box("results").hidden = false;
    box("status").textContent = "Done.";
  } catch (error) {
    if (controller.signal.aborted) return; // Whoever stopped it has said why.
    box("status").textContent = "";
    if (error instanceof TypeError) {
      showError("The file could not be sent. Check that neurofit serve is still running; if the file has changed, choose it again.");
    } else if (error instanceof Error) {
      showError(error.message);
    }
  } finally {
    if (running === controller) setRunning(null);
  }
}

/** Stops any run, and takes the result away. @param {string} status */
function withdraw(status) {
  running?.abort();
  box("results").hidden = true;
  box("status").textContent = status;
}

function inputChanged() {
  latest = { settings: "", run: "" };
  withdraw("");
  box("file-name").textContent = picker.files?.[0]?.name ?? invitation;
  showError(input() ? objection(input()) : "");
}

function fileChosen() {
  if (picker.files?.length) pasted.value = "";
  inputChanged();
}

/** @param {string} text */
function usePasted(text) {
  if (pasted.value !== text) pasted.value = text;
  picker.value = "";
  inputChanged();
}

/** Hides a result that the settings no longer describe, and brings it back with them. */
function settingsChanged() {
  if (!latest.settings) return;
  if (settings() !== latest.settings) {
    withdraw("The settings have changed; generate again.");
  } else if (latest.run) {
    box("results").hidden = false;
    box("status").textContent = "Done.";
  }
}

async function tryExample() {
  const answer = await fetch("example.csv").catch(() => null);
  if (!answer) return showError("The server does not answer; start neurofit serve again.");
  form.reset();
  usePasted(await answer.text());
  form.requestSubmit();
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  generate();
});
form.addEventListener("input", settingsChanged);
form.addEventListener("change", settingsChanged);
picker.addEventListener("change", fileChosen);
pasted.addEventListener("input", () => usePasted(pasted.value));
box("cancel").addEventListener("click", () => withdraw("Cancelled."));
box("example").addEventListener("click", tryExample);
box("other-model").addEventListener("click", () => {
  find("model", HTMLSelectElement).value = find("other-model", HTMLButtonElement).value;
  form.requestSubmit();
});

lost.addEventListener("result", (event) => {
  const { address, why } = /** @type {CustomEvent<{address: string, why: string}>} */ (event).detail;
  if (!latest.run || !address.includes(latest.run)) return;
  latest.run = "";
  withdraw("");
  showError(`${why} Generate gives the same neurons again.`);
});

// Times may be pasted anywhere but into another field.
document.addEventListener("paste", (event) => {
  const text = event.clipboardData?.getData("text");
  const inField = event.target instanceof HTMLInputElement && event.target.type !== "file" && event.target.type !== "checkbox";
  if (text && !inField && event.target !== pasted) usePasted(text);
});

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
