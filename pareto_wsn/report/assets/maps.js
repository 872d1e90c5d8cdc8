// A front's maps: unpacking a plan's tables, a map for each floor at equal aspect, and their key.
"use strict";
(() => {
  const TALLEST = 520;
  const TALLEST_FLOOR = 400;
  const MOST_SVG_MARKS = 4000; // beyond it a canvas is quicker
  const MOST_LINKS_EACH = 3; // with more for each sensor, the routing tree reads better
  const SVG = "http://www.w3.org/2000/svg";

  const row = (columns, index) => Object.fromEntries(Object.entries(columns).map(([key, column]) => [key, column[index]]));
  const rows = (columns = {}) => (Object.values(columns)[0] ?? []).map((_, index) => row(columns, index));
  const mapped = (tables, change) => Object.fromEntries(Object.entries(tables).map(([name, table]) => [name, change(table)]));
  const groundRows = (data) => mapped(data.ground, rows);
  // Copies, because Vega marks a row as belonging to one table.
  const onFloor = (tables, floor) => mapped(tables, (table) => table.filter((r) => [floor, null].includes(r.floor) || r.floor2 === floor).map((r) => ({ ...r })));

  // The same tables as map_rows.plan_rows builds.
  function planRows(data, index) {
    const plan = data.plans[index];
    const sensors = rows(plan.nodes).map((node, n) => ({ ...row(data.placements, plan.placements[n]), ...node }));
    const nodes = [...sensors, ...rows(data.ground.sinks)];
    const target = (t) => row(data.ground.targets, t);
    const segment = ({ x, y, floor }, there) => ({ x, y, floor, x2: there.x, y2: there.y, floor2: there.floor });
    return {
      sensors,
      discs: sensors.filter((s) => data.hasDiscs && s.sensing),
      gateways: sensors.filter((s) => s.gateway),
      installed: sensors.filter((s) => s.installed),
      cuts: sensors.filter((s) => s.cuts),
      uncovered: plan.uncovered.map(target),
      covers: (plan.covers ?? []).flatMap((seen, n) => seen.map((t) => ({ ...segment(sensors[n], target(t)), kind: sensors[n].kind }))).filter((r) => r.x2 !== null),
      links: (plan.neighbours ?? []).flatMap((near, n) => near.map((other) => segment(sensors[n], nodes[other]))),
      routes: sensors.filter((s) => s.parent !== null).map((s) => ({ ...segment(s, nodes[s.parent]), load: s.load })),
    };
  }

  const hasFewLinks = (plan) => plan.neighbours?.flat().length <= MOST_LINKS_EACH * plan.placements.length;

  function labelLength([low, high]) {
    const minimumFractionDigits = Math.min(Math.max(Math.ceil(1 - Math.log10(high - low)), 0), 20);
    return Math.max(...[low, high].map((end) => end.toLocaleString("en", { minimumFractionDigits, maximumFractionDigits: minimumFractionDigits }).length));
  }

  const extentOf = (data) => mapped({ x: "x", y: "y" }, (axis) => data.map.layer[0].encoding[axis].scale.domain);

  // The map at this outer width. Where that would make it too tall, it shows more ground to either side instead.
  function mapSpec(data, room, tallest, { x: [left, right], y } = extentOf(data)) {
    const padding = { left: 4, right: 4, top: 6, bottom: 6, ...(data.toScale && { left: 30 + 6.5 * labelLength(y), right: 8, bottom: 48 }) };
    const width = room - padding.left - padding.right;
    const spec = structuredClone(data.map);
    const natural = (width * (y[1] - y[0])) / (right - left);
    const height = Math.min(natural, tallest);
    const extra = ((right - left) * (natural / height - 1)) / 2;
    for (const { encoding } of spec.layer.filter((layer) => layer.encoding?.x)) {
      encoding.x.scale.domain = [left - extra, right + extra];
      encoding.y.scale.domain = y;
    }
    return { ...spec, width, height, padding, autosize: "none" };
  }

  const emptyTables = (data) => Object.fromEntries(data.tables.map((name) => [name, []]));
  const floorTitle = (data, floor) => (data.floors.length > 1 ? `Floor ${floor}` : "");

  // Appends a titled place for a chart, and returns the chart's element.
  function addFigure(parent, title) {
    const figure = parent.appendChild(paretoWsn.element("div", { className: "figure" }));
    if (title) figure.append(paretoWsn.element("h3", { textContent: title }));
    return figure.appendChild(paretoWsn.element("div", { className: "chart" }));
  }

  function glyph({ path, fill, stroke }) {
    const [svg, shape] = ["svg", "path"].map((name) => document.createElementNS(SVG, name));
    const set = (element, attributes) => Object.entries(attributes).forEach((attribute) => element.setAttribute(...attribute));
    set(svg, { class: "glyph", viewBox: "-1.6 -1.6 3.2 3.2", "aria-hidden": true });
    set(shape, { d: path, fill, stroke: stroke === "white" ? "none" : stroke, "stroke-width": 0.3 });
    svg.append(shape);
    return svg;
  }

  const keyEntry = (symbol) => paretoWsn.element("span", {}, glyph(symbol), symbol.label);

  // Explains what the tables draw, and nothing else.
  function fillKey(key, data, tables, notes = []) {
    const risers = [...(tables.links ?? []), ...(tables.routes ?? [])].filter((r) => r.floor !== r.floor2);
    const drawn = ({ table, label }) => ({ ...tables, risers })[table]?.some((r) => table !== "sensors" || r.kind === label);
    const remarks = paretoWsn.element("span", { className: "remarks" }, [...notes, ...data.notes].join(" "));
    remarks.append(paretoWsn.element("span", { className: "mouse-only screen-only" }, " Ctrl + scroll to zoom, drag to pan, double-click to reset."));
    key.replaceChildren(...data.key.filter(drawn).map(keyEntry), remarks);
  }

  // Draws the ground, and returns a function that puts a plan's tables on it.
  function siteMap(element, key, data) {
    const ground = groundRows(data);
    const marks = Object.values(ground).flat().length;
    let plan = {};
    let subject = "the candidate sites and the targets";
    const planTables = () => Object.fromEntries(data.tables.filter((name) => !ground[name]).map((name) => [name, plan[name] ?? []]));

    element.replaceChildren();
    const refreshers = data.floors.map((floor) => {
      const chart = addFigure(element, floorTitle(data, floor));
      const description = () => `Map of ${subject}${data.floors.length > 1 ? `, floor ${floor}` : ""}`;
      let view = null;
      paretoWsn.onWidth(chart, (room) => {
        const spec = mapSpec(data, room, data.floors.length > 1 ? TALLEST_FLOOR : TALLEST);
        const datasets = { ...spec.datasets, ...onFloor({ ...ground, ...planTables() }, floor) };
        view = paretoWsn.draw(chart, { ...spec, datasets, description: description() }, { renderer: marks > MOST_SVG_MARKS ? "canvas" : "svg" });
      });
      return () => {
        view &&= paretoWsn.update(view, (drawn) => {
          Object.entries(onFloor(planTables(), floor)).forEach(([name, table]) => drawn.data(name, table));
          drawn.description(description());
        });
      };
    });
    fillKey(key, data, ground);

    return (tables, title, notes) => {
      [plan, subject] = [tables, title];
      fillKey(key, data, { ...ground, ...plan }, notes);
      refreshers.forEach((refresh) => refresh());
    };
  }

  Object.assign(paretoWsn, { addFigure, emptyTables, extentOf, fillKey, floorTitle, glyph, groundRows, hasFewLinks, keyEntry, mapSpec, onFloor, planRows, siteMap });
})();
