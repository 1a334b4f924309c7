// Joins an explorable's sliders to the worker that computes it, and shows what comes back.
import { drawPanel, element } from "./panels.js";

const root = document.querySelector(".explorable");
const name = root.dataset.name;
const status = element("p", { className: "status", role: "status" }, "Loading the library …");
const form = element("form");
const panels = element("div", { className: "panels" });
const readings = element("dl", { ariaLive: "polite" });
root.replaceChildren(form, status, panels, readings);

const sliders = new Map();
let worker, shown, latest = 0, askedAt = 0;

function say(text, isWarning = false) {
  status.textContent = text;
  status.classList.toggle("warning", isWarning);
}

// A slider counts its control's stops, which need not be evenly spaced.
function addSlider(control) {
  const input = element("input", { type: "range", id: `control-${control.name}`, min: 0, max: control.stops.length - 1 });
  const output = element("span", { className: "value" });
  const slider = {
    value: () => control.stops[input.value],
    moveTo(value) {
      input.value = d3.minIndex(control.stops, (stop) => Math.abs(stop - value));
      output.textContent = input.ariaValueText = `${slider.value()} ${control.unit}`.trim();
    },
    reset: () => slider.moveTo(control.start),
  };
  input.oninput = () => { slider.moveTo(slider.value()); ask(); };
  slider.reset();
  sliders.set(control.name, slider);
  form.append(element("div", {}, element("label", { htmlFor: input.id }, control.label), output, input));
}

function addControls(controls) {
  controls.forEach(addSlider);
  const onclick = () => { sliders.forEach((slider) => slider.reset()); ask(); };
  form.append(element("button", { type: "button", onclick }, "Reset"));
}

function ask() {
  const values = Object.fromEntries([...sliders].map(([name, slider]) => [name, slider.value()]));
  root.ariaBusy = true;
  say("Computing …");
  askedAt = performance.now();
  worker.postMessage(JSON.stringify({ id: ++latest, name, values }));
}

// allowDragging lets the pointer set the two controls that are a panel's axes.
function allowDragging(figure, plot, panel) {
  figure.classList.add("draggable");
  const drag = (event) => {
    if (!figure.hasPointerCapture(event.pointerId)) return;
    const box = plot.getBoundingClientRect();
    const [across, up] = [sliders.get(panel.x.control), sliders.get(panel.y.control)];
    const before = [across.value(), up.value()];
    across.moveTo(plot.scale("x").invert(event.clientX - box.left));
    up.moveTo(plot.scale("y").invert(event.clientY - box.top));
    if (across.value() !== before[0] || up.value() !== before[1]) ask();
  };
  figure.onpointermove = drag;
  plot.onpointerdown = (event) => { figure.setPointerCapture(event.pointerId); drag(event); };
}

// The figures stay in place, so that a drag goes on while its panel is redrawn.
function draw() {
  while (panels.children.length < shown.panels.length) panels.append(element("figure"));
  [...panels.children].forEach((figure, k) => {
    const panel = shown.panels[k];
    if (!panel) return figure.replaceChildren();
    figure.classList.toggle("wide", panel.height < 200);
    const plot = drawPanel(figure, panel);
    if (panel.x.control) allowDragging(figure, plot, panel);
  });
  const rows = (shown.readings ?? []).map((r) => element("div", {}, element("dt", {}, r.label), element("dd", {}, r.text)));
  readings.replaceChildren(...rows);
}

function receive({ id, controls, picture, error }) {
  if (id !== latest) return;
  if (controls) {
    addControls(controls);
    return ask();
  }
  shown = picture ?? { panels: [] };
  draw();
  const warning = error ? `This could not be computed: ${error}.` : shown.warning;
  say(warning || `Computed in your browser in ${((performance.now() - askedAt) / 1000).toFixed(1)} s.`, Boolean(warning));
  root.ariaBusy = false;
}

root.ariaBusy = true;
worker = new Worker(new URL("worker.js", import.meta.url));
worker.onmessage = ({ data }) => receive(JSON.parse(data));
worker.onerror = ({ message }) => {
  say(`The library could not run (${message ?? "it did not load"}). Load the page again.`, true);
  root.ariaBusy = false;
};
worker.postMessage(JSON.stringify({ id: latest, name }));

let width = 0;
new ResizeObserver(() => {
  if (shown && panels.clientWidth !== width) requestAnimationFrame(draw);
  width = panels.clientWidth;
}).observe(panels);
