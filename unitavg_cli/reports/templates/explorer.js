// The map, the table and the chosen region. The address holds the view, so that it can be sent on.
const byKey = new Map(data.regions.map((region) => [region.key, region]));
const levels = [...new Set(data.regions.map((region) => region.level))];
const shows = [...["rate", "count", "other"].filter((measure) => measures.includes(measure)), "year_change"];
const order = { key: null, descending: false };
const plain = (text) => text.toLowerCase().replace(/[äöüß]/g, (c) => ({ ä: "ae", ö: "oe", ü: "ue", ß: "ss" })[c])
  .normalize("NFD").replace(/[^\p{L}\p{N}]/gu, "");
const ofLevel = (level) => data.regions.filter((region) => region.level === level);
const depth = (region) => levels.indexOf(region.level);

function partsOf(region, level) {
  const units = new Set(region.units);
  return ofLevel(level).filter((part) => part.units.some((unit) => units.has(unit)));
}

function divides(region, level) {
  const covered = new Set(partsOf(region, level).flatMap((part) => part.units));
  return covered.size === region.units.length && region.units.every((unit) => covered.has(unit));
}

// Those that hold all of it, from the top. A state that is a whole directorate stands once.
function ancestorsOf(region) {
  const above = data.regions.filter((other) => depth(other) < depth(region)
    && other.units.length > region.units.length && region.units.every((unit) => other.units.includes(unit)));
  const distinct = above.filter((other, n) => other === root || above[n + 1]?.units.length !== other.units.length);
  return region === root || distinct.length ? distinct : [root];
}

// The coarsest level at which a region falls into several parts. For Germany, not West and East.
function firstLevel(region) {
  const finer = levels.slice(depth(region) + 1).filter((level) => partsOf(region, level).length > 1);
  // A crossed level's groups reach beyond the region, and are not its parts.
  if (!data.german) return finer.find((level) => divides(region, level)) ?? finer[0];
  return region === root && finer.includes("state") ? "state" : finer.find((level) => level !== "part");
}

function currentView() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const region = byKey.get(asked.get("region")) ?? root;
  // A region without parts is shown among its neighbours.
  const scope = firstLevel(region) || region === root ? region : ancestorsOf(region).at(-1);
  const fallback = scope === region ? firstLevel(region) ?? levels.at(-1) : region.level;
  const level = levels.slice(depth(scope) + 1).includes(asked.get("level")) ? asked.get("level") : fallback;
  const show = shows.includes(asked.get("show")) ? asked.get("show") : shows[0];
  return { region, scope, level, show, step: Math.max(data.horizons.indexOf(Number(asked.get("ahead"))), 0) };
}

function address(changes) {
  const view = currentView();
  const wanted = { region: view.region.key, level: view.level, show: view.show, ahead: data.horizons[view.step], ...changes };
  return `#${new URLSearchParams(Object.entries(wanted).filter(([, value]) => value))}`;
}
const regionAddress = (region) => address({ region: region.key, level: null });

function drawSwitch(node, options, current, change) {
  const focused = node.contains(document.activeElement);
  node.replaceChildren(...options.map(([value, label]) => html("button", {
    type: "button", "aria-pressed": value === current, onclick: () => (location.hash = address(change(value))),
  }, label)));
  if (focused) node.querySelector("[aria-pressed=true]").focus();
}

function drawList({ region: chosen, scope, level, step }) {
  const query = plain(byId("search").value);
  const get = (region, key) => (key === "name" ? region.name : valueOf(region, step, key));
  const rows = query
    ? data.regions.filter((region) => plain(`${region.name} ${region.unit}`).includes(query))
    : partsOf(scope, level).sort((a, b) => a.name.localeCompare(b.name, data.language));
  if (order.key) {
    const compare = (a, b) => (order.key === "name" ? a.localeCompare(b, data.language) : a - b);
    rows.sort((a, b) => (get(a, order.key) === null) - (get(b, order.key) === null)
      || compare(get(a, order.key), get(b, order.key)) * (order.descending ? -1 : 1));
  }
  const columns = [...valueColumns(get), {
    key: "year_change", name: say("column.short_change"), text: (region) => yearChange(get(region, "year_change")),
  }];
  const sort = (key) => {
    Object.assign(order, { key, descending: order.key === key ? !order.descending : key !== "name" });
    drawList(currentView());
    byId("list").querySelector(`[data-key=${key}]`).focus();
  };
  const heading = ({ key, name, wide }) => html("th", {
    scope: "col", class: key === "name" ? "" : wide ? "number wide" : "number",
    ...(key && key === order.key && { "aria-sort": order.descending ? "descending" : "ascending" }),
  }, key ? html("button", { type: "button", "data-key": key, onclick: () => sort(key) }, name) : name);
  const row = (region) => html("tr", { "data-region": region.key, class: region === chosen ? "current" : "" },
    html("th", { scope: "row" }, html("a", { href: regionAddress(region) }, region.name),
      query && html("small", {}, data.levels[region.level][1]),
      remarkOf(region, step) && html("small", {}, remarkOf(region, step))),
    columns.map((column) => html("td", { class: column.wide ? "number wide" : "number" }, column.text(region))));
  byId("list").replaceChildren(html("table", {},
    html("caption", {}, query ? "" : `${data.levels[level][0]}: `, data.periods[step], data.remark && ` (${data.remark})`),
    html("thead", {}, html("tr", {}, [{ key: "name", name: say("column.region") }, ...columns].map(heading))),
    html("tbody", {}, rows.map(row))), rows.length ? "" : html("p", {}, say("regions.nothing")));
}

function drawSelected({ region, step }) {
  const figures = [...measures, "year_change"]
    .map((column) => html("span", {}, `${columnName(column)} `, html("b", {}, shown(valueOf(region, step, column), column))));
  const remark = [data.remark, remarkOf(region, step)].filter(Boolean).join("; ");
  byId("path").replaceChildren(html("ol", {},
    ancestorsOf(region).map((above) => html("li", {}, html("a", { href: regionAddress(above) }, above.name))),
    html("li", { "aria-current": "location" }, region.name,
      region.level !== "national" && html("small", {}, ` ${data.levels[region.level][1]}`))));
  byId("selected").replaceChildren(html("span", {}, `${data.periods[step]}:`), ...figures,
    remark ? html("span", {}, `(${remark})`) : "", html("a", { href: `#region=${encodeURIComponent(region.key)}` }, say("regions.link")));
}

function drawDetail({ region }) {
  const detail = byId("detail"), fan = html("figure", { class: "fan" });
  detail.hidden = region === root;
  if (detail.hidden) return detail.replaceChildren();
  const table = (caption, first, items, label, columns) => plainTable(caption,
    [first, ...columns.map((column) => column.name)], items.map((item) => [label(item), ...columns.map((column) => column.text(item))]));
  const ofYear = (year, column) => year[data.annualColumns.indexOf(column)];
  const months = table(region.name, say("column.period"), [...data.horizons.keys()],
    (step) => data.periods[step] + (remarkOf(region, step) && ` (${remarkOf(region, step)})`), [
      ...valueColumns((step, column) => valueOf(region, step, column)),
      { name: say("column.short_change"), text: (step) => yearChange(valueOf(region, step, "year_change")) },
    ]);
  detail.replaceChildren();
  fill(detail, {}, [html("h3", {}, region.name), fan,
    region.annual.length > 0 && table(say("outlook.annual"), say("column.year"), region.annual,
      (year) => year[0] + (remarkOf(region, 0) && ` (${remarkOf(region, 0)})`), [
        ...valueColumns(ofYear),
        { name: say("column.previous_year"), text: (year) => amount(ofYear(year, "previous_year"), data.measure) },
      ]),
    html("details", {}, html("summary", {}, say("outlook.months")), months),
    region.lenders.length > 0 && html("details", {}, html("summary", {}, say("regions.lenders")),
      plainTable(region.name, [say("column.region"), say("column.weight")],
        region.lenders.map(([name, weight]) => [name, percent(number(100 * weight, 1))]))),
  ]);
  drawFan(fan, region);
}

function mapOf({ scope, level }) {
  const borders = levels.includes("state") ? "state" : levels.slice(1).find((name) => name !== "part");
  const outlines = scope === root && levels.indexOf(level) > levels.indexOf(borders) && level !== "district" ? ofLevel(borders) : [];
  return { regions: partsOf(scope, level), outlines };
}

function drawExplorer() {
  const view = currentView();
  // A level that is coarser than the chosen region's parts starts from the top again.
  const toLevel = (level) => ({ level, region: levels.indexOf(level) > depth(view.scope) ? view.scope.key : root.key });
  drawSwitch(byId("levels"), levels.slice(1).map((level) => [level, data.levels[level][0]]), view.level, toLevel);
  byId("horizon").selectedIndex = view.step;
  if (byId("map")) {
    drawSwitch(byId("shows"), shows.map((show) => [show, columnName(show)]), view.show, (show) => ({ show }));
    const choose = (region) => (location.hash = regionAddress(region));
    drawMap(byId("map"), { ...mapOf(view), column: view.show, step: view.step, selected: view.region, choose });
  }
  drawSelected(view);
  drawList(view);
  drawDetail(view);
}

function drawCharts(width) {
  drawFan(byId("fan"), root, width);
  const detail = document.querySelector("#detail .fan");
  if (detail) drawFan(detail, currentView().region, width);
}

function preparePrint(printing) {
  for (const details of document.querySelectorAll(".printed-open:not(#technical)")) details.open = printing;
  drawCharts(printing ? 760 : undefined);
}

drawCharts();
addEventListener("resize", () => drawCharts());
addEventListener("beforeprint", () => preparePrint(true));
addEventListener("afterprint", () => preparePrint(false));
if (byId("regions")) {
  byId("horizon").append(...data.periods.map((period, step) => new Option(period, data.horizons[step])));
  byId("horizon").addEventListener("change", (event) => (location.hash = address({ ahead: event.target.value })));
  byId("search").addEventListener("input", () => drawList(currentView()));
  addEventListener("hashchange", () => {
    if (location.hash === "#technical") return;
    // The link that was followed is about to be replaced, so the keyboard needs a new place.
    const followed = document.activeElement.matches("#list a, #path a, #selected a");
    byId("search").value = "";
    drawExplorer();
    if (followed) byId("selected").focus();
  });
  drawExplorer();
  for (const column of byId("printed-maps") ? [shows[0], "year_change"] : []) {
    const figure = byId("printed-maps").appendChild(html("figure", { class: "map" }));
    drawMap(figure, { ...mapOf({ scope: root, level: levels.at(-1) }), column, step: 0 });
  }
  if (location.hash.includes("=")) byId("regions").scrollIntoView();
}
