// Draws the frames that `explorer` computed. `lists` holds the numbers that frames point to.
const DASHES = ["", "8 4", "9 3 2 3", "2 3"];
const MARKERS = [
  "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
  "M0-6L6 0L0 6L-6 0Z",
  "M-4.5-4.5h9v9h-9Z",
  "M0-6L6 5H-6Z",
];

const add = (parent, tag, attributes = {}, text = "") => {
  const node =
    tag === "svg" || parent instanceof SVGElement
      ? document.createElementNS("http://www.w3.org/2000/svg", tag)
      : document.createElement(tag);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.textContent = text;
  return parent.appendChild(node);
};

const ticks = ([low, high], most) => {
  const unit = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = unit * [1, 2, 5, 10].find((m) => (high - low) / (m * unit) <= most);
  const first = Math.ceil(low / step);
  const count = Math.floor(high / step) - first + 1;
  return Array.from({ length: count }, (_, i) => +((first + i) * step).toPrecision(10));
};

const drawAxes = (svg, spec, width, height) => {
  const left = 66, top = 8, right = width - 14, bottom = height - 44;
  const scale = ([low, high], from, to) => (v) => from + ((v - low) / (high - low)) * (to - from);
  const x = scale(spec.x.span, left, right), y = scale(spec.y.span, bottom, top);
  const label = (text, at) => add(svg, "text", { "text-anchor": "middle", ...at }, text);
  for (const v of ticks(spec.x.span, width / 70)) {
    add(svg, "path", { d: `M${x(v)} ${top}V${bottom}`, stroke: "#ececec" });
    label(v.toLocaleString("en"), { x: x(v), y: bottom + 17 });
  }
  for (const v of ticks(spec.y.span, 7)) {
    add(svg, "path", { d: `M${left} ${y(v)}H${right}`, stroke: "#ececec" });
    label(v.toLocaleString("en"), { x: left - 5, y: y(v) + 4, "text-anchor": "end" });
  }
  add(svg, "path", { d: `M${left} ${top}V${bottom}H${right}`, stroke: "#6b6b6b", fill: "none" });
  label(spec.x.label, { x: (left + right) / 2, y: height - 6 });
  label(spec.y.label, { transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)` });
  // A nested picture clips the curves to the axes, with a little room for markers.
  const box = { x: left - 6, y: top, width: right - left + 12, height: bottom - top };
  return [add(svg, "svg", { ...box, viewBox: Object.values(box).join(" ") }), x, y];
};

const drawFrame = (svg, legend, [curves, points], spec, lists) => {
  const width = Math.max(svg.parentNode.clientWidth - 24, 260), height = 320;
  svg.replaceChildren();
  legend.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  const [plot, x, y] = drawAxes(svg, spec, width, height);
  const key = (name, look) => {
    const entry = add(legend, "span", { style: "display:inline-block;margin-right:14px" });
    add(add(entry, "svg", { width: 30, height: 14, viewBox: "-15 -8 30 14" }), "path", look);
    entry.append(" " + name);
  };
  curves.forEach(([name, xs, ys], i) => {
    const look = { stroke: spec.colours[i % 6], "stroke-dasharray": DASHES[i % 4] };
    Object.assign(look, { "stroke-width": 2.5, fill: "none" });
    const known = (j) => lists[xs][j] != null && lists[ys][j] != null;
    const step = (v, j) => (known(j) ? `${known(j - 1) ? "L" : "M"}${x(v)} ${y(lists[ys][j])}` : "");
    add(plot, "path", { ...look, d: lists[xs].map(step).join("") });
    key(name, { ...look, d: "M-14 0H14" });
  });
  points.forEach(([name, xs, ys], i) => {
    const look = { d: MARKERS[i % 4], fill: "#000" };
    lists[xs].forEach((v, j) => {
      if (v === null || lists[ys][j] === null) return;
      add(plot, "path", { ...look, transform: `translate(${x(v)} ${y(lists[ys][j])})` });
    });
    key(name, look);
  });
};

const build = (root, spec, lists) => {
  root.replaceChildren();
  root.style.cssText =
    "background:#fff;color:#222;font:13px sans-serif;text-align:left;padding:12px;" +
    "border:1px solid #ddd;border-radius:6px;width:100%;max-width:720px;box-sizing:border-box";
  const controls = spec.sliders.map(({ label, values, start }) => {
    const row = add(root, "label", { style: "display:flex;flex-wrap:wrap;gap:2px 10px;margin:4px 0" });
    const shown = add(add(row, "span", { style: "flex:1 1 230px" }, label + ": "), "b");
    const range = { type: "range", min: 0, max: values.length - 1, value: start };
    const input = add(row, "input", { ...range, style: "flex:2 1 200px;accent-color:#0072b2" });
    return { input, shown, values };
  });
  const look = "display:block;width:100%;fill:#222";
  const svg = add(root, "svg", { role: "img", "aria-label": spec.alt, style: look });
  const legend = add(root, "div");
  const readout = add(root, "div", { "aria-live": "polite", style: "margin-top:8px;font-weight:bold" });
  const update = () => {
    let index = 0;
    for (const { input, shown, values } of controls) {
      shown.textContent = values[input.value];
      input.setAttribute("aria-valuetext", values[input.value]);
      index = index * values.length + Number(input.value);
    }
    drawFrame(svg, legend, spec.frames[index], spec, lists);
    readout.textContent = spec.frames[index][2];
  };
  root.addEventListener("input", update);
  new ResizeObserver(() => requestAnimationFrame(update)).observe(root);
  update();
};

const start = (name, spec, lists) => {
  for (const root of document.querySelectorAll(".mixinv-explorer")) {
    if (root.dataset.name === name && !root.querySelector("svg")) build(root, spec, lists);
  }
};
