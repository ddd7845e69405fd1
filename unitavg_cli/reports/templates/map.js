// Rates and changes are shades. Counts are circles, since shades would only show a region's size.
const SHADES = ["#f1f6e8", "#d3e9c5", "#a3d5bb", "#6bbbbf", "#3d98b9", "#2a71aa", "#234b91", "#16285f"];
const FALLS = ["#dbe9f3", "#a9cde3", "#67a6ce", "#2f73b0"];
const RISES = ["#fbe3d2", "#f5b698", "#e17f62", "#b93a34"];

// A few extreme regions would leave all others in one shade, so the outer classes are open.
function classesOf(values, column) {
  const sorted = [...values].sort((a, b) => a - b);
  const trim = Math.floor(sorted.length / 50);
  const axis = ticks(sorted[trim], sorted.at(-1 - trim), 7.5);
  const middles = axis.values.slice(1).map((edge, n) => (edge + axis.values[n]) / 2);
  const reach = Math.max(-axis.values[0], axis.values.at(-1));
  const colours = middles.map((middle, n) => column === "year_change"
    ? (middle < 0 ? FALLS : RISES)[Math.floor((4 * Math.abs(middle)) / reach)]
    : SHADES[Math.round((n * (SHADES.length - 1)) / Math.max(middles.length - 1, 2))]);
  const edges = axis.values.slice(1, -1);
  const inPercent = column === "rate" || (column === "year_change" && measures[0] === "count");
  return {
    colour: (value) => colours[edges.filter((edge) => value >= edge).length],
    legend: html("div", { class: "scale", "aria-hidden": true }, colours.map((colour, n) =>
      html("span", { style: `border-color: ${colour}` },
        n > 0 && html("b", {}, percent(number(edges[n - 1], axis.digits, column === "year_change"), inPercent))))),
  };
}

function drawMap(figure, { regions, outlines, column, step, selected, choose }) {
  const drawn = regions.filter((region) => region.shape);
  if (!drawn.length) return figure.replaceChildren();
  const edge = (n, pick) => pick(...drawn.map((region) => region.shape.box[n]));
  const [left, top] = [edge(0, Math.min), edge(1, Math.min)];
  const [width, height] = [edge(2, Math.max) - left, edge(3, Math.max) - top];
  const size = Math.max(width, height), margin = size / 40;

  const value = (region) => valueOf(region, step, column);
  const known = drawn.filter((region) => value(region) !== null);
  const classes = column !== "count" && known.length ? classesOf(known.map(value), column) : null;
  const tip = (region) => svg("title", {},
    `${region.name}: ${shown(value(region), column)}`, remarkOf(region, step) && ` (${remarkOf(region, step)})`);
  const handlers = (region) => (choose ? { onclick: () => choose(region), "data-region": region.key } : {});
  const outline = (region, kind) => svg("path", { class: kind, d: region.shape.path });
  const largest = Math.max(...known.map(value));
  const radius = (region) => (size / (6 + 0.9 * Math.sqrt(known.length))) * 0.75 * Math.sqrt(value(region) / largest);

  const what = [`${columnName(column)}, ${data.periods[step]}`, data.remark && `(${data.remark})`].join(" ").trim();
  figure.replaceChildren(
    html("figcaption", {}, `${data.levels[drawn[0].level][0]}: ${what}`),
    svg("svg", {
      viewBox: [left - margin, top - margin, width + 2 * margin, height + 2 * margin].join(" "),
      role: "img", "aria-label": say("regions.map", { what }),
    },
      drawn.map((region) => svg("path", {
        class: "area", d: region.shape.path, ...handlers(region),
        fill: value(region) === null ? "#d9d9d9" : classes?.colour(value(region)) ?? "#eef1f4",
      }, tip(region))),
      outlines.filter((region) => region.shape).map((region) => outline(region, "border")),
      drawn.includes(selected) && outline(selected, "chosen"),
      column === "count" && known.sort((a, b) => value(b) - value(a)).map((region) => svg("circle", {
        cx: region.shape.centre[0], cy: region.shape.centre[1], r: radius(region), ...handlers(region),
      }, tip(region)))),
    classes?.legend ?? html("p", { class: "small" }, known.length
      ? `${say("regions.circles")} ${known[0].name}: ${shown(largest, column)}.` : ""),
    known.length < drawn.length ? html("ul", { class: "legend" }, html("li", {}, html("i", { class: "none" }), say("regions.no_value"))) : "",
  );
}
