// @ts-check
// Offers a result's tables and exports, and the commands that make them.

import { box, find } from "./elements.js";
import { fetchPart } from "./kept.js";

const simulator = find("simulator", HTMLSelectElement);
const scope = find("scope", HTMLSelectElement);
const member = find("member", HTMLInputElement);

/** @type {Record<string, string>} */
const checks = {
  neuron: "cd neurons && nrnivmodl && python run.py",
  neuroml: "cd neurons && pynml LEMS_check.xml -nogui",
};

/** @param {import("./results.js").Result} result @param {number} index Of the train that is shown. */
export function offerDownloads(result, index) {
  const train = result.trains[index];
  const folder = `runs/${result.run}`;
  box("download-status").textContent = "";
  box("download").onclick = () => save(`${folder}/population.csv`, "population.csv");
  box("download-spike2pop").onclick = () => save(`${folder}/spike2pop.csv`, "spike2pop.csv");
  box("population-command").textContent = result.command;

  for (const option of scope.options) option.disabled = !train.reading && option.value !== "all";
  if (!train.reading) scope.value = "all";
  member.max = String(result.size - 1);
  box("export-settings").oninput = box("export-settings").onchange = () => showCommands(train);
  box("export-settings").onsubmit = (event) => {
    event.preventDefault();
    const query = new URLSearchParams({ to: simulator.value });
    if (scope.value !== "all") query.set("train", String(index));
    if (scope.value === "member") query.set("member", String(member.valueAsNumber));
    save(`${folder}/neurons.zip?${query}`, "neurons.zip");
  };
  showCommands(train);
}

/** @param {import("./results.js").Train} train */
function showCommands(train) {
  member.disabled = box("member-field").hidden = scope.value !== "member";
  const words = ["neurofit export population.csv"];
  if (scope.value !== "all") words.push("--cell", train.word);
  if (scope.value === "member") words.push("--member", String(train.before + (member.valueAsNumber || 0)));
  box("export-command").textContent = [...words, "--to", simulator.value, "-o neurons"].join(" ");
  box("run-command").textContent = checks[simulator.value];
}

/** Fetches a file before saving it, so that a failure is explained here. @param {string} address @param {string} name */
async function save(address, name) {
  const status = box("download-status");
  status.textContent = `Preparing ${name}.`;
  try {
    const content = await fetchPart(address);
    status.textContent = "";
    if (!content) return;
    const href = URL.createObjectURL(content);
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (error) {
    status.textContent = `${name} could not be made: ${error instanceof Error ? error.message : error}`;
  }
}

for (const button of document.querySelectorAll(".command button")) {
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(button.previousElementSibling?.textContent ?? "");
    button.textContent = "Copied";
    setTimeout(() => (button.textContent = "Copy"), 1500);
  });
}
