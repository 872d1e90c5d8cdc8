// A front's maps: unpacking a plan's tables, and keeping a map at equal aspect as the page's width changes.
"use strict";
(() => {
  const TALLEST = 500;
  const MOST_SVG_MARKS = 4000; // beyond it a canvas is quicker
  const NO_PLAN = { sensors: [], discs: [], cuts: [], links: [], routes: [] };

  const row = (columns, index) => Object.fromEntries(Object.entries(columns).map(([key, column]) => [key, column[index]]));
  const rows = (columns) => (Object.values(columns)[0] ?? []).map((_, index) => row(columns, index));

  // The same tables as map_rows.plan_rows builds.
  function planRows(data, index) {
    const plan = data.plans[index];
    const sensors = rows(plan.nodes).map((node, n) => ({ ...row(data.placements, plan.placements[n]), ...node }));
    const nodes = [...sensors, ...rows(data.ground.sink)];
    const segment = (here, there) => ({ x: nodes[here].x, y: nodes[here].y, x2: nodes[there].x, y2: nodes[there].y });
    const copy = (row) => ({ ...row }); // Vega marks a row as belonging to one table
    return {
      sensors,
      discs: sensors.map(copy),
      cuts: sensors.filter((row) => row.cuts).map(copy),
      links: (plan.neighbours ?? []).flatMap((near, node) => near.map((other) => segment(node, other))),
      routes: sensors.map((row, node) => ({ ...segment(node, row.parent), load: row.load })),
    };
  }

  function labelLength([low, high]) {
    const minimumFractionDigits = Math.min(Math.max(Math.ceil(1 - Math.log10(high - low)), 0), 20);
    return Math.max(...[low, high].map((end) => end.toLocaleString("en", { minimumFractionDigits, maximumFractionDigits: minimumFractionDigits }).length));
  }

  // The map at this outer width. Where that would make it too tall, it shows more ground to either side instead.
  function widened(map, room) {
    const padding = { left: 30 + 6.5 * labelLength(map.layer[0].encoding.y.scale.domain), right: 8, top: 8, bottom: 42 };
    const width = room - padding.left - padding.right;
    const spec = structuredClone(map);
    const natural = (width * map.height) / map.width;
    const height = Math.min(natural, TALLEST);
    for (const { scale } of spec.layer.map((layer) => layer.encoding.x)) {
      const [left, right] = scale.domain;
      const extra = ((right - left) * (natural / height - 1)) / 2;
      scale.domain = [left - extra, right + extra];
    }
    return { ...spec, width, height, padding, autosize: "none" };
  }

  // Returns a function that puts a plan's tables on the map.
  function siteMap(element, data) {
    const marks = data.ground.sites.x.length + data.ground.targets.x.length;
    let tables = NO_PLAN;
    let view = null;

    paretoWsn.onWidth(element, (room) => {
      const ground = Object.fromEntries(Object.entries(data.ground).map(([name, columns]) => [name, rows(columns)]));
      const spec = { ...widened(data.map, room), datasets: { ...ground, ...tables } };
      view = paretoWsn.draw(element, spec, { renderer: marks > MOST_SVG_MARKS ? "canvas" : "svg" });
    });

    return (next) => {
      tables = { ...NO_PLAN, ...next };
      view &&= paretoWsn.update(view, (drawn) => Object.entries(tables).forEach(([name, table]) => drawn.data(name, table)));
    };
  }

  Object.assign(paretoWsn, { planRows, siteMap });
})();
