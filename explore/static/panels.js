// Draws the panels of explore/picture.go with Observable Plot.

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const colourOf = (mark) => `var(--explore-${mark.colour})`;

function marksOf(mark) {
  const points = mark.x.map((x, k) => [x, mark.y[k]]);
  const colour = colourOf(mark);
  const line = (options) => Plot.line(points, { stroke: colour, strokeWidth: 1.3, clip: true, ...options });
  const dots = (r) => Plot.dot(points, { r, fill: colour, clip: true });
  return {
    line: () => line(),
    dashed: () => line({ strokeDasharray: "5,4" }),
    path: () => [line({ strokeWidth: 2 }), dots(3)],
    dots: () => dots(2.5),
    specks: () => dots(1.5),
    ring: () => Plot.dot(points, { r: 7, stroke: colour, strokeWidth: 2.5 }),
  }[mark.shape]();
}

// The grid's points lie on the panel's edges, so its cells reach half a step beyond them.
function raster({ heat, x, y }) {
  const rows = heat.values.length / heat.columns;
  const halfX = (x.high - x.low) / (heat.columns - 1) / 2;
  const halfY = (y.high - y.low) / (rows - 1) / 2;
  return Plot.raster(heat.values, {
    width: heat.columns, height: rows, clip: true,
    x1: x.low - halfX, x2: x.high + halfX, y1: y.low - halfY, y2: y.high + halfY,
  });
}

function legend(panel, highest) {
  const key = (className, colour, text) => {
    const sample = element("i", { className });
    sample.style.color = colour;
    return element("span", {}, sample, text);
  };
  const keys = panel.marks.filter((mark) => mark.label).map((mark) => key(mark.shape, colourOf(mark), mark.label));
  if (panel.heat) keys.push(key("heat", "", `${panel.heat.label}: 0 to ${Number(highest.toPrecision(2))}`));
  return element("p", { className: "legend" }, ...keys);
}

// drawPanel fills a figure, and returns its plot.
export function drawPanel(figure, panel) {
  const axis = ({ label, low, high }) => ({ label, domain: [low, high], labelAnchor: "center", labelArrow: false });
  const highest = panel.heat ? Math.max(...panel.heat.values) : 1;
  const plot = Plot.plot({
    width: figure.clientWidth, height: panel.height, marginTop: 10, marginRight: 14, marginBottom: 42, marginLeft: 64,
    style: { fontSize: "12px", overflow: "visible" },
    ariaLabel: panel.title,
    x: axis(panel.x),
    y: axis(panel.y),
    color: { type: "linear", domain: [0, highest], range: ["#80808000", "#808080e0"] }, // Grey suits both themes.
    marks: [panel.heat && raster(panel), Plot.frame({ strokeOpacity: 0.4 }), ...panel.marks.map(marksOf)],
  });
  plot.role = "img";
  // Plot names its groups, which would be read out as noise.
  for (const group of plot.querySelectorAll("[aria-label]")) group.ariaHidden = true;
  figure.replaceChildren(element("figcaption", {}, panel.title), plot, legend(panel, highest));
  return plot;
}
