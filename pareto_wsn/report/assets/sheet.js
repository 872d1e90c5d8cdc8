// The installer's sheet: a table of the chosen plan's sensors, and for print, maps with the sites' names.
"use strict";
(() => {
  const [WIDTH, TALLEST] = [680, 540]; // pixels, which fit A4 and Letter
  const MOST_LABELS = 70; // with more on one map, it is printed again in parts
  const MOST_SITES = 2000; // more candidate sites are no help in finding a place
  const { element } = paretoWsn;

  function position(sensor) {
    const [x, y, z] = [sensor.x, sensor.y, sensor.z ?? 0].map((length) => +length.toPrecision(10));
    const height = z ? `, height ${z}` : "";
    if (sensor.lon === null || sensor.lat === null) return `${x}, ${y}${height}`;
    const [lat, lon] = [sensor.lat, sensor.lon].map((degrees) => degrees.toFixed(6));
    const href = `https://www.openstreetmap.org/?mlat=${lat}&mlon=${lon}#map=19/${lat}/${lon}`;
    return element("a", { href, target: "_blank", rel: "noreferrer" }, `${lat}, ${lon}${height}`);
  }

  function tableRows(data, sensors, sinks) {
    const nodes = [...sensors, ...sinks];
    const text = (...content) => element("td", { className: "text" }, ...content);
    const order = (a, b) => a.installed - b.installed || a.floor - b.floor || a.label.localeCompare(b.label, "en", { numeric: true });
    return [...sensors].sort(order).map((sensor) => {
      const parent = nodes[sensor.parent];
      return element(
        "tr",
        { className: sensor.installed ? "muted" : "" },
        element("th", { className: "text", scope: "row" }, sensor.label),
        text(paretoWsn.glyph(data.key.find((symbol) => symbol.label === sensor.kind)), sensor.type),
        ...(data.floors.length > 1 ? [element("td", {}, sensor.floor)] : []),
        ...(data.toScale ? [text(position(sensor))] : []),
        text(!parent ? "none: it is a gateway" : parent.floor === sensor.floor ? parent.label : `${parent.label} (floor ${parent.floor})`),
        element("td", {}, sensor.price),
      );
    });
  }

  // Puts each label on the side of its mark where it hides least of the other marks, labels and routes.
  function placedLabels(places, routes, scale) {
    const overlap = (a, b) => Math.max(0, (a.w + b.w) / 2 - Math.abs(a.x - b.x)) * Math.max(0, (a.h + b.h) / 2 - Math.abs(a.y - b.y));
    const taken = places.map(({ x, y }) => ({ x: x * scale, y: -y * scale, w: 14, h: 14 }));
    for (const { x, y, x2, y2 } of routes) {
      const reach = 16 / scale / (Math.hypot(x2 - x, y2 - y) || Infinity); // just beyond the mark at either end
      for (const t of [reach, 1 - reach]) taken.push({ x: (x + t * (x2 - x)) * scale, y: -(y + t * (y2 - y)) * scale, w: 4, h: 4 });
    }
    return places.map((place, n) => {
      const [w, h] = [Math.min(6.3 * place.label.length, 180) + 2, 12];
      const beside = w / 2 + 9;
      const sides = [[0, -14], [0, 15], [beside, 0], [-beside, 0], ...[-12, 12].flatMap((dy) => [[beside - 3, dy], [3 - beside, dy]])];
      const boxes = sides.map(([dx, dy]) => ({ dx, dy, x: taken[n].x + dx, y: taken[n].y + dy, w, h }));
      const hidden = boxes.map((box) => taken.reduce((sum, other) => sum + overlap(box, other), 0));
      const best = boxes[hidden.indexOf(Math.min(...hidden))];
      taken.push(best);
      return { ...place, dx: best.dx, dy: best.dy };
    });
  }

  const within = ({ x, y }) => (place) => x[0] <= place.x && place.x <= x[1] && y[0] <= place.y && place.y <= y[1];

  // Halves the longer side until each part has few enough places to name. Parts overlap a little.
  function parts(extent, places, depth = 0) {
    const inside = places.filter(within(extent));
    if (inside.length <= MOST_LABELS || depth === 8) return inside.length ? [extent] : [];
    const axis = extent.x[1] - extent.x[0] > extent.y[1] - extent.y[0] ? "x" : "y";
    const [low, high] = extent[axis];
    const reach = 0.53 * (high - low);
    return [[low, low + reach], [high - reach, high]].flatMap((half) => parts({ ...extent, [axis]: half }, inside, depth + 1));
  }

  function drawMaps(maps, data, tables) {
    maps.replaceChildren();
    for (const floor of data.floors) {
      const here = paretoWsn.onFloor(tables, floor);
      const places = [...here.sensors, ...here.sinks];
      const whole = paretoWsn.extentOf(data);
      const pieces = parts(whole, places);
      const draw = (extent, title, named) => {
        const spec = paretoWsn.mapSpec(data, WIDTH, TALLEST, extent);
        const labels = named ? placedLabels(places.filter(within(extent)), here.routes, spec.height / (extent.y[1] - extent.y[0])) : [];
        const heading = [paretoWsn.floorTitle(data, floor), title].filter(Boolean).join(": ");
        const datasets = { ...paretoWsn.onFloor(tables, floor), labels };
        paretoWsn.draw(paretoWsn.addFigure(maps, heading), { ...spec, datasets, description: `Map for the installer. ${heading}` });
      };
      if (pieces.length > 1) draw(whole, "Overview", false);
      pieces.forEach((extent, n) => draw(extent, pieces.length > 1 ? `Part ${n + 1} of ${pieces.length}` : "", true));
    }
  }

  // Returns a function that shows a plan. Its maps wait until they are to be printed.
  function installerSheet(sheet, data) {
    const one = (selector) => sheet.querySelector(selector);
    const { sites, targets, ...ground } = paretoWsn.groundRows(data);
    let [known, undrawn, timer] = [null, null, null];

    function prepare() {
      if (undrawn) drawMaps(one(".sheet-maps"), data, undrawn);
      undrawn = null;
    }
    addEventListener("beforeprint", prepare);
    addEventListener("afterprint", () => document.body.classList.remove("sheet-only"));
    matchMedia("print").addEventListener("change", prepare);
    one(".print").addEventListener("click", async () => {
      prepare();
      await paretoWsn.settled();
      document.body.classList.add("sheet-only");
      print();
    });

    return (index, title, facts) => {
      if (index === known) return;
      known = index;
      const { sensors, gateways, installed, routes, uncovered } = paretoWsn.planRows(data, index);
      undrawn = { ...paretoWsn.emptyTables(data), sinks: [], ...ground, sites: sites.length <= MOST_SITES ? sites : [], sensors, gateways, installed, routes, uncovered };
      one(".offer").textContent = title;
      one(".sheet-facts").replaceChildren(...[...facts.querySelectorAll(".materials, .uncovered")].map((part) => part.cloneNode(true)));
      one(".sites tbody").replaceChildren(...tableRows(data, sensors, undrawn.sinks));
      paretoWsn.fillKey(one(".key"), data, undrawn);
      clearTimeout(timer);
      if (ground.images) timer = setTimeout(prepare, 300); // a browser would print before an image had loaded
    };
  }

  Object.assign(paretoWsn, { installerSheet });
})();
