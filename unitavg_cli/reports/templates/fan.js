// A region's past and its forecast, drawn at the figure's width so that the labels stay legible.
function drawFan(figure, region, width = figure.clientWidth || 680) {
  const height = Math.max(220, width * 0.28);
  const history = region.history.slice(width < 500 ? -2 * Math.max(data.season, 12) : 0);
  const past = history.map((value, n) => [n + 1 - history.length, value]);
  const ahead = (column) => [past.at(-1), ...data.horizons.map((h, step) => [h, valueOf(region, step, column)])]
    .filter(([, value]) => value !== null);
  const values = [...past, ...ahead(data.measure), ...ahead("lo_95"), ...ahead("hi_95")]
    .map(([, value]) => value).filter((value) => value !== null);
  if (!values.length) return figure.replaceChildren();

  const axis = ticks(Math.min(...values), Math.max(...values), 6);
  const labels = axis.values.map((value) => percent(number(value, axis.digits), data.measure === "rate"));
  const left = 10 + 7 * Math.max(...labels.map((label) => label.length));
  const [first, last] = [past[0][0], data.horizons.at(-1)];
  const x = (time) => left + ((time - first) / (last - first)) * (width - left - 8);
  const y = (value) => height - 24 - ((value - axis.values[0]) / (axis.values.at(-1) - axis.values[0])) * (height - 34);
  const path = (points) => points
    .map(([time, value], n) => (value === null ? "" : `${(points[n - 1]?.[1] ?? null) === null ? "M" : "L"}${x(time)},${y(value)}`))
    .join("");
  const band = (level) => svg("path", { class: `band-${level}`, d: path([...ahead(`hi_${level}`), ...ahead(`lo_${level}`).reverse()]) });

  const years = [];
  const every = Math.ceil((45 * (last - first)) / data.season / width);
  for (let time = first; time <= last; time++) {
    const year = 1970 + (data.last + time) / data.season;
    if (year % every === 0) years.push([time, year]);
  }
  const title = say("outlook.chart", { measure: data.measures[data.measure].name, region: region.name });
  const remark = [data.remark, region.chartRemark].filter(Boolean).join("; ");
  figure.replaceChildren(
    html("figcaption", {}, title, remark && ` (${remark})`),
    svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title },
      axis.values.flatMap((value, n) => [
        svg("line", { class: "grid", x1: left, x2: width - 8, y1: y(value), y2: y(value) }),
        svg("text", { x: left - 6, y: y(value) + 4, "text-anchor": "end" }, labels[n]),
      ]),
      years.flatMap(([time, year]) => [
        svg("line", { class: "grid", x1: x(time), x2: x(time), y1: 10, y2: height - 10 }),
        x(time) < width - 38 && svg("text", { x: x(time) + 4, y: height - 8 }, String(year)),
      ]),
      band(95), band(80),
      svg("path", { class: "observed", d: path(past) }),
      svg("path", { class: "forecast", d: path(ahead(data.measure)) }),
      data.horizons.map((h, step) => {
        const value = valueOf(region, step, data.measure);
        return value !== null && svg("circle", { class: "dot", cx: x(h), cy: y(value), r: 2.5 },
          svg("title", {}, `${data.periods[step]}: ${amount(value, data.measure)}`));
      })),
    html("ul", { class: "legend" }, ["observed", "forecast", "range_80", "range_95"]
      .map((key) => html("li", {}, html("i", { class: key }), say(`outlook.${key}`)))),
  );
}
