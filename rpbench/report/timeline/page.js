"use strict";
// Draws the page's plots from the JSON in #data. A network is drawn when its section opens.

const data = JSON.parse(document.getElementById("data").textContent);
const colours = data.colours;
const FONT = { family: "system-ui, sans-serif", size: 12, color: colours.ink };
const CONFIG = {
  responsive: true,
  displaylogo: false,
  modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d"]],
  toImageButtonOptions: { format: "svg" },
};

// Plotly reads tags and %{templates} in text, so each of the user's labels passes through here.
function asText(label) {
  const entities = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "%": "&#37;" };
  return label.replace(/[&<>%]/g, (mark) => entities[mark]);
}

function figure(value) {
  return Number(value.toPrecision(3)).toLocaleString("en", { maximumSignificantDigits: 3 });
}

function percent(share) {
  return `${figure(100 * share)}%`;
}

function numbered(prefix, index) {
  return index ? `${prefix}${index + 1}` : prefix;
}

// The timeline

function asNumber(time) {
  return data.timeline.dated ? Date.parse(`${time.replace(" ", "T")}Z`) : time;
}

function verticalLine(x, line) {
  return { type: "line", yref: "paper", x0: x, x1: x, y0: 0, y1: 1, layer: "below", line };
}

function timelineShapes({ regimes, boundaries, trends, events }) {
  const bars = trends.map(([x0, x1]) => ({
    type: "line", yref: "paper", x0, x1, y0: 1, y1: 1, line: { color: colours.marked, width: 6 },
  }));
  const shading = regimes.map(({ span, colour }) => ({
    type: "rect", yref: "paper", x0: span[0], x1: span[1], y0: 0, y1: 1,
    fillcolor: colour, opacity: 0.28, line: { width: 0 }, layer: "below",
  }));
  return [
    ...shading,
    ...bars,
    ...boundaries.map(({ x }) => verticalLine(x, { color: colours.ink, width: 0.7 })),
    ...events.map(({ x }) => verticalLine(x, { color: colours.vertex, width: 1, dash: "dot" })),
  ];
}

// A button that would cover the one before it moves to a second row.
function boundaryButtons({ boundaries }, share, width) {
  let taken = -Infinity;
  return boundaries.map(({ x, when, p }, index) => {
    const raised = share(x) * width < taken;
    if (!raised) taken = share(x) * width + 23;
    return {
      name: `boundary_${index + 1}`, text: `<b>${index + 1}</b>`,
      x, y: 1, yref: "paper", yanchor: "bottom", yshift: raised ? 22 : 0, showarrow: false,
      bgcolor: colours.ink, borderpad: 3, width: 16, font: { color: "white", size: 11 },
      hovertext: `Boundary ${index + 1}: ${when}, ${p}<br>Click to open`, captureevents: true,
    };
  });
}

function stateLetters({ regimes }, share) {
  const wide = regimes.filter(({ span }) => share(span[1]) - share(span[0]) > 0.015);
  return (regimes.length > 1 ? wide : []).map(({ span, state }) => ({
    text: `<b>${state}</b>`, x: span[0], xanchor: "left", xshift: 2,
    y: 1, yref: "paper", yanchor: "top", showarrow: false, opacity: 0.7,
  }));
}

// Labels stand above the plot, and are pushed to the right where they would overlap.
function eventLabels({ events }, share, width) {
  let taken = -Infinity;
  return events.map(({ x, label, short }) => {
    const wanted = share(x) * width;
    taken = short ? Math.max(wanted, taken + 19) : wanted;
    return {
      text: short ? asText(short) : "▾", hovertext: asText(label), textangle: short ? -40 : 0,
      x, y: 1, yref: "paper", ax: taken - wanted, ay: -28, xanchor: "left", yanchor: "bottom",
      arrowhead: 0, arrowwidth: 0.7, arrowcolor: colours.vertex, font: { size: 11 },
    };
  });
}

function timelineTraces({ curves, alarms, shocks }) {
  const lines = curves.map(({ title, x, y }, index) => ({
    x, y, yaxis: numbered("y", index), mode: x.length < 80 ? "lines+markers" : "lines",
    line: { color: colours.ink, width: index ? 1.1 : 1.6 }, marker: { size: 4 },
    hovertemplate: `${asText(title)}: <b>%{y:,.4~r}</b><extra></extra>`,
  }));
  const rings = {
    x: alarms.x, y: alarms.y, text: alarms.p, yaxis: "y2", mode: "markers", cliponaxis: false,
    marker: { symbol: "circle-open", size: 13, color: colours.lost, line: { width: 2 } },
    hovertemplate: "Alarm, %{text}<extra></extra>",
  };
  const triangles = {
    x: shocks.x, y: shocks.y, text: shocks.p, yaxis: numbered("y", curves.length - 2),
    mode: "markers", cliponaxis: false, hovertemplate: "Shock, %{text}<extra></extra>",
    marker: { symbol: "triangle-down", size: 11, color: colours.marked },
  };
  return [...lines, rings, triangles];
}

// A panel per curve, the first twice as high, each titled by an annotation at its left.
function addPanels(layout, curves) {
  const unit = 1 / (curves.length + 1);
  curves.forEach(({ title, y }, index) => {
    const top = index ? 1 - (index + 1) * unit : 1;
    const bottom = Math.max(0, 1 - (index + 2) * unit);
    const highest = y.reduce((a, b) => Math.max(a, b), 0) || 1;
    const lowest = y.reduce((a, b) => Math.min(a, b), 0);
    layout[numbered("yaxis", index)] = {
      domain: [bottom, top - 0.03], range: [lowest, 1.15 * highest], fixedrange: true,
      nticks: index ? 3 : 5, gridcolor: "rgba(255,255,255,0.7)", zerolinecolor: colours.vertex,
      tickfont: { size: 10 },
    };
    layout.annotations.push({
      text: asText(title).replace(/(.{8,}?) /g, "$1<br>"), align: "right", showarrow: false,
      x: 0, xref: "paper", xanchor: "right", xshift: -38, y: (top + bottom) / 2, yref: "paper",
    });
  });
}

async function drawTimeline() {
  const timeline = data.timeline;
  const plot = document.getElementById("timeline");
  const range = [timeline.regimes[0].span[0], timeline.regimes.at(-1).span[1]];
  const [start, stop] = range.map(asNumber);
  const share = (time) => (asNumber(time) - start) / (stop - start);
  const longest = timeline.events.reduce((most, { short }) => Math.max(most, short.length), 0);
  const margin = { l: 140, r: 20 + 2 * longest, t: 48 + 4 * longest, b: 45 };
  const width = plot.clientWidth - margin.l - margin.r;
  const layout = {
    font: FONT, margin, height: margin.t + margin.b + 60 * (timeline.curves.length + 1),
    showlegend: false, hovermode: "x unified", hoversubplots: "axis",
    grid: { rows: timeline.curves.length, columns: 1 },
    xaxis: {
      range, type: timeline.dated ? "date" : "linear", showgrid: false, zeroline: false,
      ticks: "outside", anchor: numbered("y", timeline.curves.length - 1), spikethickness: -2,
    },
    shapes: timelineShapes(timeline),
    annotations: [
      ...eventLabels(timeline, share, width),
      ...stateLetters(timeline, share),
      ...boundaryButtons(timeline, share, width),
    ],
  };
  addPanels(layout, timeline.curves);
  await Plotly.newPlot(plot, timelineTraces(timeline), layout, CONFIG);
  plot.on("plotly_clickannotation", ({ annotation }) => openScene(annotation.name));
  plot.on("plotly_click", ({ points }) => {
    const clicked = share(timeline.dated ? isoTime(points[0].x) : points[0].x);
    const gaps = timeline.boundaries.map(({ x }) => Math.abs(share(x) - clicked) * width);
    const nearest = Math.min(...gaps);
    if (nearest < 12) openScene(`boundary_${gaps.indexOf(nearest) + 1}`);
  });
}

// Plotly leaves out the hour of a midnight.
function isoTime(text) {
  return text.includes(" ") ? text : `${text} 00:00`;
}

// The heat map

function drawHeatMap() {
  const { borders, names, layers } = data.heatMap;
  const regimes = data.timeline.regimes;
  const type = data.timeline.dated ? "date" : "linear";
  const range = [borders[0], borders.at(-1)];
  const text = names.map((row) => names.map((column) => `${row} and ${column}`));
  const cells = layers.map(({ title, scale, values }, index) => ({
    type: "heatmap", x: borders, y: borders, z: values, text, visible: index === 0,
    colorscale: "Viridis", zmin: scale[0], zmax: scale[1],
    colorbar: { title: { text: asText(title), side: "right" }, thickness: 14, outlinewidth: 0 },
    hovertemplate: "%{text}: <b>%{z:,.4~r}</b><extra></extra>",
  }));
  const buttons = layers.map(({ title }, chosen) => ({
    label: asText(title), method: "restyle", args: ["visible", layers.map((_, i) => i === chosen)],
  }));
  const choice = {
    type: "buttons", direction: "right", buttons, visible: layers.length > 1,
    x: 0, xanchor: "left", y: 1.02, yanchor: "bottom",
  };
  const squares = (regimes.length > 1 ? regimes : []).map(({ span }) => ({
    type: "rect", x0: span[0], x1: span[1], y0: span[0], y1: span[1],
    line: { color: "white", width: 1 },
  }));
  const layout = {
    font: FONT, height: 580, margin: { l: 90, r: 20, t: 50, b: 50 },
    shapes: squares, updatemenus: [choice],
    xaxis: { type, range, showgrid: false },
    yaxis: { type, range: [range[1], range[0]], showgrid: false },
  };
  return Plotly.newPlot("heat-map", cells, layout, CONFIG);
}

// A network before and after

function brokenLine(pairs, coordinates) {
  return pairs.flatMap(([u, v]) => [coordinates[u], coordinates[v], null]);
}

function arrowheads(color, size) {
  return { symbol: "arrow", angleref: "previous", color, size };
}

function markedEdge(network, edge, side) {
  const color = edge.after > edge.before ? colours.gained : colours.lost;
  return {
    x: [edge.x0, edge.x1], y: [edge.y0, edge.y1], hoverinfo: "skip",
    mode: network.directed ? "lines+markers" : "lines", marker: arrowheads(color, [0, 14]),
    line: {
      color,
      width: 1.5 + 3.5 * Math.sqrt(edge[side] / network.heaviest),
      dash: edge[side] ? "solid" : "2px,3px",
    },
  };
}

// A small head on the way along each arc, where no vertex hides it.
function faintHeads({ vertices }, pairs, color) {
  const along = (values) => pairs.flatMap(([u, v]) => [values[u], 0.3 * values[u] + 0.7 * values[v]]);
  return {
    x: along(vertices.x), y: along(vertices.y), mode: "markers", hoverinfo: "skip",
    marker: { ...arrowheads(color, pairs.flatMap(() => [0, 8])), opacity: 1, line: { width: 0 } },
  };
}

function joined({ directed }, source, target) {
  return `${source} ${directed ? "→" : "–"} ${target}`;
}

function hoverText(name, share, before, after) {
  const weights = `weight ${figure(before)} before, ${figure(after)} after`;
  return `<b>${asText(name)}</b><br>${percent(share)} of the change<br>${weights}`;
}

// Plotly hovers on points only, so each marked edge gets an unseen one at its middle.
function edgeMiddles(network) {
  const { vertices, edges, labels } = network;
  const middles = (values) => edges.map(({ u, v }) => (values[u] + values[v]) / 2);
  return {
    x: middles(vertices.x), y: middles(vertices.y), mode: "markers", marker: { opacity: 0 },
    hoverinfo: "text",
    hovertext: edges.map(({ u, v, score, before, after }) =>
      hoverText(joined(network, labels[u], labels[v]), score, before, after)),
  };
}

function vertexDots(network, side) {
  const { x, y, score, before, after } = network.vertices;
  const { groups } = network;
  const fills = network.marked.map(
    (marked, i) => groups[i]?.colour ?? (marked ? colours.marked : colours.vertex));
  const outlines = network.marked.map((marked, i) => (marked ? colours.marked : fills[i]));
  const names = network.labels.map((label, i) => (groups[i] ? `${label} (${groups[i].name})` : label));
  const small = x.length > 100 ? 5 : 7;
  return {
    name: "vertices", x, y, mode: "markers", hoverinfo: "text",
    marker: {
      size: network.marked.map((marked) => (marked ? 12 : small)), opacity: 1,
      color: fills.map((colour, i) => (network.vertices[side][i] ? colour : "white")),
      line: { color: outlines, width: network.marked.map((marked) => (marked ? 2.5 : 1)) },
    },
    hovertext: names.map((name, i) => hoverText(name, score[i], before[i], after[i])),
  };
}

function sideTraces(network, side) {
  const faint = data.edgeStyles.map(([color, width], weight) => ({
    x: brokenLine(network.faint[side][weight], network.vertices.x),
    y: brokenLine(network.faint[side][weight], network.vertices.y),
    mode: "lines", line: { color, width }, hoverinfo: "skip",
  }));
  const marked = network.edges.map((edge) => markedEdge(network, edge, side));
  const heads = (network.directed ? data.edgeStyles : []).map(
    ([color], weight) => faintHeads(network, network.faint[side][weight], color));
  return [...faint, ...heads, ...marked, vertexDots(network, side), edgeMiddles(network)];
}

function vertexNames(network, axis, width, height) {
  const { x, y } = network.vertices;
  return network.names.map((name) => ({
    text: network.marked[name.vertex] ? `<b>${asText(name.text)}</b>` : asText(name.text),
    xref: axis, x: x[name.vertex], y: y[name.vertex],
    ax: ((name.x - x[name.vertex]) * width) / 1.2, ay: ((y[name.vertex] - name.y) * height) / 1.12,
    arrowhead: 0, arrowwidth: 0.5, arrowcolor: colours.ink, standoff: 3,
    bgcolor: "rgba(255,255,255,0.8)", borderpad: 0, borderwidth: 0, font: { size: 11 },
  }));
}

// Both sides share one order of the vertices, and one scale of colour.
function drawMatrices(plot, network) {
  const { labels, ticks, matrices, heaviest } = network;
  const names = labels.map(asText);
  const text = names.map((row) => names.map((column) => joined(network, row, column)));
  const cells = ["before", "after"].map((side, index) => ({
    type: "heatmap", z: matrices[side], text, xaxis: numbered("x", index), showscale: index > 0,
    colorscale: [[0, "#f7fbff"], [0.5, "#6baed6"], [1, "#08306b"]], zmin: 0, zmax: heaviest,
    colorbar: { title: { text: "Weight", side: "right" }, thickness: 10, outlinewidth: 0 },
    hovertemplate: "%{text}: <b>%{z:,.3~r}</b><extra></extra>",
  }));
  const layout = {
    font: FONT, height: Math.max(300, Math.min(460, 0.42 * plot.clientWidth)),
    margin: { l: 10, r: 10, t: 4, b: 4 },
    xaxis: { visible: false, domain: [0, 0.49] },
    xaxis2: { visible: false, domain: [0.51, 1], matches: "x" },
    yaxis: {
      autorange: "reversed", automargin: true, showgrid: false, zeroline: false, ticks: "",
      tickvals: ticks.map(([row]) => row), ticktext: ticks.map(([, name]) => asText(name)),
      tickfont: { size: 9 },
    },
  };
  return Plotly.newPlot(plot, cells, layout, CONFIG);
}

function drawNetwork(scene) {
  const plot = scene.querySelector(".network");
  if (!scene.open || plot.data) return null;
  const network = data.networks[scene.id];
  if (network.matrices) return drawMatrices(plot, network);
  const width = 0.485 * plot.clientWidth;
  const height = Math.max(300, Math.min(460, width));
  const across = { visible: false, range: [-0.1, 1.1] };
  const layout = {
    font: FONT, height, margin: { l: 0, r: 0, t: 0, b: 0 }, plot_bgcolor: "#fafbfc",
    showlegend: false, hovermode: "closest", hoverlabel: { bgcolor: "white" },
    xaxis: { ...across, domain: [0, 0.485] },
    xaxis2: { ...across, domain: [0.515, 1], matches: "x" },
    yaxis: { visible: false, range: [-0.05, 1.07] },
    annotations: ["x", "x2"].flatMap((axis) => vertexNames(network, axis, width, height)),
  };
  const after = sideTraces(network, "after").map((trace) => ({ ...trace, xaxis: "x2" }));
  return Plotly.newPlot(plot, [...sideTraces(network, "before"), ...after], layout, CONFIG);
}

function openScene(name) {
  const scene = name && document.getElementById(name);
  if (!scene || !scene.classList.contains("scene")) return;
  scene.open = true;
  drawNetwork(scene);
  scene.scrollIntoView();
}

async function start() {
  const scenes = [...document.querySelectorAll(".scene")];
  scenes.forEach((scene) => scene.addEventListener("toggle", () => drawNetwork(scene)));
  await Promise.all([drawTimeline(), drawHeatMap(), ...scenes.map(drawNetwork)]);
  openScene(location.hash.slice(1));
  document.body.dataset.ready = "true";
}

start();
