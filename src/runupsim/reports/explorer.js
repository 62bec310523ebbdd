"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const element = (id) => document.getElementById(id);
const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7"];
// Plotly reads a little markup in its labels, and a name must stay text.
const literal = (text) => text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);

function chart(id, traces, x, y, more = {}) {
  element(id).hidden = !traces.length;
  const axis = ({ text, ...rest }) => ({ title: { text }, automargin: true, ...rest });
  const layout = {
    margin: { l: 10, r: 10, t: 30, b: 10 },
    font: { size: 11 },
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    xaxis: axis(x),
    yaxis: axis(y),
    ...more,
  };
  const config = { responsive: true, displayModeBar: id === "map" && "hover", displaylogo: false };
  if (traces.length) Plotly.react(id, traces, layout, config);
}

function drawMap(picked) {
  const sites = {
    x: data.x,
    y: data.y,
    mode: "markers",
    text: data.sites.map((site, i) => `${literal(site.name)}: ${data.values[i] ?? "none"}`),
    hoverinfo: "text",
    marker: {
      size: 9,
      color: data.values,
      colorscale: "YlOrRd",
      reversescale: true,
      symbol: data.doubted.map((flagged) => (flagged ? "diamond" : "circle")),
      line: { width: 0.5, color: "#222" },
      colorbar: { title: { text: literal(data.title), side: "right" }, thickness: 12 },
    },
  };
  const ring = {
    x: [data.x[picked]],
    y: [data.y[picked]],
    mode: "markers",
    hoverinfo: "skip",
    marker: { size: 19, symbol: "circle-open", color: "#000", line: { width: 2 } },
  };
  const ground = { ...data.ground, xref: "x", yref: "y", sizing: "stretch", layer: "below" };
  const plain = { showgrid: false, zeroline: false };
  chart(
    "map",
    [sites, ring],
    { text: data.axes[0], ...plain },
    { text: data.axes[1], scaleanchor: "x", scaleratio: data.ratio, ...plain },
    { images: data.ground ? [ground] : [], showlegend: false, uirevision: "kept", hovermode: "closest" },
  );
}

function drawTransect({ transect, marks }) {
  const x = transect.x.map((metres) => metres / 1000);
  const [first, last] = [x[0], x[x.length - 1]];
  const levels = marks.filter(([, level]) => level !== null);
  const line = (name, ends, level, style) => ({ name, x: ends, y: [level, level], mode: "lines", line: style });
  const top = Math.max(1, ...levels.map(([, level]) => level));
  chart(
    "transect",
    [
      { name: "ground", x, y: transect.y, mode: "lines", line: { color: "#6B5B35" } },
      line("sea", [0, last], 0, { color: COLOURS[0], width: 1 }),
      ...levels.map(([name, level], i) =>
        line(name, [first, last], level, { color: COLOURS[(i + 1) % 4], width: 1, dash: "dash" }),
      ),
    ],
    { text: "distance (km), seaward of the shoreline" },
    { text: "level (m), above the datum", range: [1.05 * Math.min(...transect.y), 3 * top] },
  );
}

function hazardTraces({ level, rate, low, high, flagged, returns }) {
  const traces = [];
  if (level) {
    const edge = { x: level, mode: "lines", line: { width: 0 }, hoverinfo: "skip" };
    const doubted = (i) => flagged[i] > 0.5;
    const part = (name, keep, dash) => ({
      name,
      x: level,
      y: rate.map((value, i) => (keep(i) ? value : null)),
      mode: "lines",
      line: { color: COLOURS[0], dash },
    });
    traces.push(
      { ...edge, y: low.map((value, i) => Math.max(value, rate[i] / 10)), showlegend: false },
      { ...edge, y: high, name: "95% limits", fill: "tonexty", fillcolor: "rgba(0,114,178,0.2)" },
      part("rate", (i) => !doubted(i), "solid"),
      part("mostly flagged", (i) => doubted(i - 1) || doubted(i) || doubted(i + 1), "dash"),
    );
  }
  if (returns) {
    const [periods, levels, lows, highs] = returns;
    const reach = (ends) => ends.map((end, i) => (end === null ? 0 : Math.abs(end - levels[i])));
    traces.push({
      name: "return level",
      x: levels,
      y: periods.map((years) => 1 / years),
      mode: "markers",
      marker: { color: COLOURS[1] },
      error_x: { array: reach(highs), arrayminus: reach(lows), symmetric: false },
    });
  }
  return traces;
}

function pick(index) {
  const site = data.sites[index];
  element("site").value = index;
  element("site-name").textContent = site.name;
  const item = (tag, text) => Object.assign(document.createElement(tag), { textContent: text });
  element("site-facts").replaceChildren(
    ...site.facts.flatMap(([name, value]) => [item("dt", name), item("dd", value)]),
  );
  drawMap(index);
  drawTransect(site);
  chart(
    "history",
    site.histories.map((curve, i) => ({ ...curve, mode: "lines", line: { color: COLOURS[i], width: 1.3 } })),
    { text: "time (min), since the earthquake" },
    { text: "level (m), above still water" },
  );
  chart(
    "hazard",
    site.hazard ? hazardTraces(site.hazard) : [],
    { text: site.hazard?.axis },
    { text: "exceedance rate (per year)", type: "log", dtick: 1, exponentformat: "power" },
  );
}

data.sites.forEach((site, i) => element("site").add(new Option(site.name, i)));
element("site").addEventListener("change", (event) => pick(Number(event.target.value)));
const known = data.values.map((value) => value ?? -Infinity);
pick(known.indexOf(Math.max(...known)));
element("map").on("plotly_click", (event) => pick(event.points[0].pointIndex));
