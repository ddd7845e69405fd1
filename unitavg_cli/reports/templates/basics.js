// The data, texts and numbers. Everything is built as nodes, so a region's name stays text.
const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const say = (key, values = {}) => data.texts[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
const measures = Object.keys(data.measures);
const [root] = data.regions;

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value);
  }
  node.append(...children.flat().filter((child) => child || child === 0));
  return node;
}
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const formats = {};
function number(value, digits, signed = false) {
  if (value === null) return "–";
  formats[[digits, signed]] ??= new Intl.NumberFormat(data.language, {
    minimumFractionDigits: digits, maximumFractionDigits: digits,
    signDisplay: signed ? "exceptZero" : "auto", roundingMode: "halfEven",
  });
  return formats[[digits, signed]].format(value).replace("-", "−");
}
const percent = (text, applies = true) => (applies && text !== "–" ? `${text}\u00a0%` : text);
const amount = (value, measure) => percent(number(value, data.measures[measure].digits), measure === "rate");
const valueOf = (region, step, column) => region.ahead[step][data.columns.indexOf(column)];
const remarkOf = (region, step) => region.remarks?.[step] ?? "";
const range = (low, high) =>
  low === null || low === high ? "–" : `${number(low, data.measures[data.measure].digits)} – ${amount(high, data.measure)}`;

// Counts change by per cent, and all else by its own unit.
const yearChange = (value) =>
  measures[0] === "count" ? percent(number(value, 1, true)) : number(value, data.measures[measures[0]].digits, true);
const shown = (value, column) => (column === "year_change" ? yearChange(value) : amount(value, column));
const columnName = (column) => (column === "year_change" ? say("column.year_change") : data.measures[column].name);

// Each measure, with the range beside the one that it is of.
const valueColumns = (get) =>
  measures.flatMap((measure) => [
    { key: measure, name: measure === "rate" ? say("column.short_rate") : columnName(measure), text: (item) => amount(get(item, measure), measure) },
    ...(measure === data.measure
      ? [{ name: say("column.range"), wide: true, text: (item) => range(get(item, "lo_80"), get(item, "hi_80")) }]
      : []),
  ]);

// Round numbers that cover the range in about so many steps.
function ticks(low, high, count) {
  const rough = (high - low || Math.abs(high) || 1) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.floor(low / step), last = Math.max(Math.ceil(high / step), first + 1);
  const values = Array.from({ length: last - first + 1 }, (_, n) => (first + n) * step);
  return { values, digits: Math.max(0, -Math.floor(Math.log10(step) + 1e-9)) };
}

function plainTable(caption, headings, rows) {
  const cells = (row) => [html("th", { scope: "row" }, row[0]), row.slice(1).map((text) => html("td", { class: "number" }, text))];
  return html("div", { class: "table", tabindex: 0, role: "group", "aria-label": caption },
    html("table", {}, html("caption", {}, caption),
      html("thead", {}, html("tr", {}, headings.map((name, n) => html("th", { scope: "col", class: n ? "number" : "" }, name)))),
      html("tbody", {}, rows.map((row) => html("tr", {}, ...cells(row))))));
}
