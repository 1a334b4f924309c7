// @ts-check
// Shows a result: the table of its cells, and the plots of one of them.

import { box, element, find, sentence, showError } from "./elements.js";
import { fetchPart } from "./kept.js";
import { offerDownloads } from "./downloads.js";

/**
 * As in summary.go.
 * @typedef {{name: string, word: string, before: number, spikes: number, reading: string, verdict: string,
 *   better: string, warnings: ?string[], comparison: ?string[], table: ?string[][]}} Train
 * @typedef {{run: string, model: string, size: number, command: string, warnings: ?string[], trains: Train[]}} Result
 */

const phone = matchMedia("(max-width: 40rem)");
const firstShown = find("first-shown", HTMLInputElement);

/** @param {Result} result */
export function showResult(result) {
  box("outcome").textContent = outcome(result);
  offerOtherModel(result);
  showWarnings("warnings", result.warnings);
  box("overview").hidden = result.trains.length === 1;
  box("trains-table").replaceChildren(...result.trains.map((_, index) => trainRow(result, index)));
  firstShown.max = String(result.size - 1);
  showTrain(result, result.trains.findIndex((train) => train.reading));
}

/** @param {Result} result */
function outcome({ trains, model }) {
  const neurons = `The ${model.toUpperCase()} neurons`;
  const matched = trains.filter((train) => train.verdict === "matches").length;
  if (trains.length > 1) return `${neurons} match ${matched} of ${trains.length} cells.`;
  if (matched) return `${neurons} match the cell.`;
  return trains[0].verdict === "does not match" ? `${neurons} do not match the cell.` : `The train is ${trains[0].verdict}.`;
}

/** @param {Result} result */
function offerOtherModel({ trains }) {
  const button = find("other-model", HTMLButtonElement);
  const helped = trains.filter((train) => train.better);
  button.hidden = helped.length === 0;
  button.value = helped[0]?.better ?? "";
  const whom = trains.length === 1 ? "it" : `${helped.length} of the rest`;
  button.textContent = `Try ${button.value.toUpperCase()}, which matches ${whom}`;
}

/** @param {string} id @param {?string[]} warnings */
function showWarnings(id, warnings) {
  box(id).replaceChildren(...(warnings ?? []).map((text) => element("li", text)));
}

/** @param {Result} result @param {number} index */
function trainRow(result, index) {
  const train = result.trains[index];
  const name = element("button", train.name);
  name.onclick = () => showTrain(result, index);
  const verdict = train.verdict + (train.better && `; try ${train.better.toUpperCase()}`);
  const cells = [name, verdict, String(train.spikes), train.reading, String(train.warnings?.length ?? "")];
  const row = element("tr", ...cells.map((cell) => element("td", cell)));
  row.classList.toggle("matches", train.verdict === "matches");
  return row;
}

/** @param {Result} result @param {number} index */
function showTrain(result, index) {
  const train = result.trains[index];
  box("trains-table").querySelectorAll("button").forEach((name, i) => name.setAttribute("aria-pressed", String(i === index)));
  const name = result.trains.length > 1 ? `Cell ${train.name}: ` : "";
  box("reading").textContent = `${name}${train.spikes} spikes${train.reading && `, read as ${train.reading}`}.`;
  showWarnings("train-warnings", train.warnings);
  showComparison(train);
  offerDownloads(result, index);

  box("plots").hidden = !train.reading;
  firstShown.value = "0";
  firstShown.onchange = () => firstShown.reportValidity() && showPlots(result, index, "[data-plot=traces]");
  phone.onchange = () => showPlots(result, index, ".wide img");
  for (const image of document.images) image.removeAttribute("src"); // Another cell's plots must not linger.
  showPlots(result, index, "img");
}

/** @param {Train} train */
function showComparison({ comparison, table }) {
  box("comparison").hidden = !table;
  box("verdict").textContent = (comparison ?? []).filter(Boolean).map(sentence).join(" ");
  box("descriptors").replaceChildren(...(table ?? []).map((cells, i) =>
    element("tr", ...cells.map((cell) => element(i === 0 ? "th" : "td", cell)))));
}

/** @param {Result} result @param {number} index @param {string} selector Of the images to draw. */
function showPlots(result, index, selector) {
  const member = firstShown.validity.valid ? firstShown.valueAsNumber : 0;
  const query = `member=${member}${phone.matches ? "&narrow" : ""}`;
  for (const image of document.images) {
    if (!image.matches(selector) || !result.trains[index].reading) continue;
    const address = `runs/${result.run}/${index}/${image.dataset.plot}.svg?${query}`;
    // An image does not say why it failed, so ask again.
    image.onerror = () => fetchPart(address).catch((error) => showError(`A plot could not be drawn: ${error.message}`));
    image.src = address;
  }
}
