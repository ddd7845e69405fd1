"use strict";
// Names come from users' files, so they reach the page through textContent only.
const data = JSON.parse(document.getElementById("data").textContent);
const $ = (selector) => document.querySelector(selector);
const units = new Map(data.units.map((unit) => [unit.id, unit]));
const state = { horizon: data.nation[0]?.[0], sort: "name", ascending: true, unit: null };

const SEQUENTIAL = ["#ffffd9", "#c7e9b4", "#41b6c4", "#225ea8", "#081d58"];
const DIVERGING = ["#2166ac", "#92c5de", "#f7f7f7", "#f4a582", "#b2182b"];

function format(value, digits = data.digits) {
  if (value == null) return "–";
  const options = digits == null
    ? { maximumSignificantDigits: 4 }
    : { minimumFractionDigits: digits, maximumFractionDigits: digits };
  return value.toLocaleString("en", { ...options, signDisplay: "negative" });
}
const signed = (value) => (value > 0 ? "+" : "") + format(value);
const folded = (text) => text.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "").replace(/([aou])e/g, "$1");

function add(parent, tag, attributes = {}, text = "") {
  const element = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

function atHorizon(rows) {
  const [, forecast, low, high, , , latest] = rows.find((row) => row[0] === state.horizon) ?? [];
  return { forecast, low, high, latest };
}

function summary(unit) {
  const row = { ...atHorizon(unit.forecasts), latest: unit.history.at(-1) };
  const change = row.forecast == null ? null : row.forecast - row.latest;
  return { ...row, change, id: unit.id, name: unit.name, group: unit.group };
}

function drawHeadline() {
  const { forecast, low, high, latest } = atHorizon(data.nation);
  const sign = data.digits === 2 ? " %" : "";
  $("#headline").textContent = `${format(forecast)}${sign} expected for ${data.ahead[state.horizon - 1]}${data.partial}`;
  $("#subline").textContent = `Over the whole panel, after ${format(latest)}${sign} in ${data.periods.at(-1)}.`
    + (low == null ? "" : ` The 80 % interval runs from ${format(low)} to ${format(high)}.`);
}

function drawTable() {
  const columns = [
    ...(data.units.some((unit) => unit.id !== unit.name) ? [["id", "Id"]] : []),
    ["name", "Name"],
    ...(data.units.some((unit) => unit.group) ? [["group", "Directorate"]] : []),
    ["latest", data.periods.at(-1), format], ["forecast", "Forecast", format], ["change", "Change", signed],
    ["low", "80 % from", format], ["high", "to", format],
  ];
  const head = $("#units thead"), body = $("#units tbody");
  head.replaceChildren();
  const headings = add(head, "tr");
  for (const [key, label, numeric] of columns) {
    const cell = add(headings, "th", { class: numeric ? "number" : "" });
    if (key === state.sort) cell.ariaSort = state.ascending ? "ascending" : "descending";
    add(cell, "button", { "data-key": key }, label).onclick = () => {
      Object.assign(state, { sort: key, ascending: key !== state.sort || !state.ascending });
      drawTable();
      $(`button[data-key=${key}]`).focus();
    };
  }

  const wanted = folded($("#search").value.trim());
  const rows = data.units.map(summary).filter((row) => folded(`${row.id} ${row.name} ${row.group}`).includes(wanted));
  rows.sort((first, second) => {
    const [a, b] = [first[state.sort], second[state.sort]];
    if (a == null || b == null) return (a == null) - (b == null);
    return (typeof a === "string" ? a.localeCompare(b, "de") : a - b) * (state.ascending ? 1 : -1);
  });
  body.replaceChildren();
  for (const row of rows) {
    const line = add(body, "tr", { "data-unit": row.id, tabindex: 0, class: row.id === state.unit ? "chosen" : "" });
    for (const [key, , numeric] of columns) add(line, "td", { class: numeric ? "number" : "" }, (numeric ?? String)(row[key]));
  }
  $("#count").textContent = `${rows.length} of ${data.units.length}`;
}

function drawMap() {
  if (!$("#map")) return;
  const key = $("#shown").value, isChange = key === "change", stops = isChange ? DIVERGING : SEQUENTIAL;
  const values = data.units.map((unit) => summary(unit)[key]).filter((value) => value != null);
  const high = Math.max(...values.map(isChange ? Math.abs : Number)), low = isChange ? -high : Math.min(...values);
  for (const path of document.querySelectorAll("#map path")) {
    const unit = units.get(path.dataset.unit), value = unit && summary(unit)[key];
    const position = ((value - low) / (high - low || 1)) * (stops.length - 1);
    const step = Math.min(Math.floor(position), stops.length - 2);
    path.style.fill = value == null ? "" : `color-mix(in srgb, ${stops[step]}, ${stops[step + 1]} ${(100 * (position - step)).toFixed(1)}%)`;
    path.firstChild.textContent = `${unit?.name ?? path.dataset.unit}: ${format(value)}`;
  }
  const [left, ramp, right] = $("#legend").children;
  [left.textContent, right.textContent] = [format(low), format(high)];
  ramp.style.background = `linear-gradient(to right, ${stops})`;
}

// Draws axes and the unit's history; returns the function that places a point.
function drawAxes(svg, unit, labels, extraValues) {
  svg.replaceChildren();
  const values = [...unit.history, ...extraValues].filter((value) => value != null);
  const least = Math.min(...values), most = Math.max(...values), rough = (most - least || 1) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const tick = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough);
  const low = Math.floor(least / tick) * tick, high = Math.max(Math.ceil(most / tick) * tick, low + tick);
  const place = (step, value) => [58 + (472 * step) / Math.max(labels.length - 1, 1), 225 - (215 * (value - low)) / (high - low)];
  for (let value = low; value < high + tick / 2; value += tick) {
    const y = place(0, value)[1];
    add(svg, "line", { class: "grid", x1: 54, x2: 545, y1: y, y2: y });
    add(svg, "text", { x: 50, y: y + 4, "text-anchor": "end" }, format(value, Math.max(0, -Math.floor(Math.log10(tick)))));
  }
  for (let step = labels.length - 1; step >= 0; step -= labels.length > 30 ? 12 : 6) {
    add(svg, "text", { x: place(step, low)[0], y: 244, "text-anchor": "middle" }, labels[step]);
  }
  const line = unit.history.map((value, step) =>
    value == null ? "" : (unit.history[step - 1] == null ? `M${place(step, value)}` : "") + `L${place(step, value)}`);
  add(svg, "path", { class: "history", d: line.join("") });
  return place;
}

function drawFan(unit) {
  const svg = $("#fan"), now = data.periods.length - 1;
  const labels = [...data.periods, ...data.ahead.slice(0, unit.forecasts.at(-1)?.[0] ?? 0)];
  const place = drawAxes(svg, unit, labels, unit.forecasts.flatMap((row) => row.slice(1)));
  if (!unit.forecasts.length) return add(svg, "text", { x: 300, y: 20, "text-anchor": "middle" }, "No forecast: this unit sat out.");
  const points = (column) => [place(now, unit.history[now]),
    ...unit.forecasts.filter((row) => row[column] != null).map((row) => place(now + row[0], row[column]))];
  for (const column of [4, 2]) add(svg, "polygon", { class: "band", points: [...points(column), ...points(column + 1).reverse()].join(" ") });
  add(svg, "polyline", { class: "path", points: points(1).join(" ") });
  for (const [horizon, forecast] of unit.forecasts) {
    const [cx, cy] = place(now + horizon, forecast);
    add(add(svg, "circle", { class: "dot", cx, cy, r: 2.5 }), "title", {}, `${data.ahead[horizon - 1]}: ${format(forecast)}`);
  }
}

function drawRecord(unit) {
  const svg = $("#record"), place = drawAxes(svg, unit, data.periods, unit.record.flatMap((row) => row.slice(1)));
  for (const [step, forecast, low, high] of unit.record) {
    const [cx, cy] = place(step, forecast);
    if (low != null) add(svg, "line", { class: "whisker", x1: cx, x2: cx, y1: place(step, low)[1], y2: place(step, high)[1] });
    const text = `${data.periods[step]}: forecast ${format(forecast)}, outcome ${format(unit.history[step])}`;
    add(add(svg, "circle", { class: "dot", cx, cy, r: 2.2 }), "title", {}, text);
  }
}

function drawBars(table, rows, asText) {
  table.replaceChildren();
  const largest = Math.max(...rows.map(([, value]) => value));
  for (const [label, value] of rows) {
    const line = add(table, "tr");
    add(line, "td", {}, label);
    add(line, "td", { class: "number" }, asText(value));
    add(add(line, "td", { class: "bar" }), "i").style.width = `${(100 * value) / largest}%`;
  }
}

function choose(id) {
  const unit = units.get(id);
  if (!unit) return;
  state.unit = id;
  for (const element of document.querySelectorAll("[data-unit]")) element.classList.toggle("chosen", element.dataset.unit === id);
  $("#map")?.append(...document.querySelectorAll("#map .chosen")); // its outline goes on top
  $("#unit-name").textContent = unit.id === unit.name ? unit.name : `${unit.name} (${unit.id})`;
  drawFan(unit);
  drawRecord(unit);
  const named = unit.lenders.filter(([lender]) => units.has(lender));
  const lenders = named.map(([lender, weight]) => [units.get(lender).name + (lender === id ? " (itself)" : ""), weight]);
  const rest = 1 - named.reduce((sum, [, weight]) => sum + weight, 0);
  if (unit.lenders.length && rest > 1e-4) lenders.push(["All others together", rest]);
  drawBars($("#lenders"), lenders, (weight) => `${format(100 * weight, 1)} %`);
  drawBars($("#errors"), unit.errors.map(([scheme, mse]) => [scheme, Math.sqrt(mse)]), (error) => format(error, data.digits ? 3 : data.digits));
}

function drawAll() {
  drawHeadline();
  drawTable();
  drawMap();
}

function chooseFrom(event) {
  const id = event.target.closest("[data-unit]")?.dataset.unit;
  if (id === undefined || (event.type === "keydown" && event.key !== "Enter")) return;
  choose(id);
  $("#fan").scrollIntoView({ block: "nearest" });
}

for (const [horizon] of data.nation) add($("#horizon"), "option", { value: horizon }, data.ahead[horizon - 1]);
$("#horizon").onchange = (event) => { state.horizon = Number(event.target.value); drawAll(); };
$("#shown")?.addEventListener("change", drawMap);
$("#search").oninput = drawTable;
$(".overview").onclick = $(".overview").onkeydown = chooseFrom;
drawAll();
choose($("#units tbody tr").dataset.unit);
