// The installer's sheet: a table of the chosen plan's sensors, and for print, maps with the sites' names.
"use strict";
(() => {
  const [WIDTH, TALLEST, TALLEST_PART] = [680, 540, 400]; // pixels: two parts fit on a page of A4 or Letter
  const [FEWEST_LABELS, MOST_LABELS] = [12, 100]; // a map with fewer is never split, and one with more always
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

  const overlap = (a, b) => Math.max(0, (a.w + b.w) / 2 - Math.abs(a.x - b.x)) * Math.max(0, (a.h + b.h) / 2 - Math.abs(a.y - b.y));

  // Puts each label on the side of its mark where it hides least. `clash` is the share of it that is then lost.
  function placedLabels(places, routes, spec) {
    const { x: across, y: up } = paretoWsn.extentOf({ map: spec });
    const scale = spec.height / (up[1] - up[0]);
    const box = (x, y, w, h = w) => ({ x: (x - across[0]) * scale, y: (up[1] - y) * scale, w, h });
    const frame = { x: spec.width / 2, y: spec.height / 2, w: spec.width, h: spec.height };
    const taken = places.map(({ x, y }) => box(x, y, 12));
    const lines = routes.flatMap(({ x, y, x2, y2 }) => {
      const reach = 16 / scale / (Math.hypot(x2 - x, y2 - y) || Infinity); // just beyond the mark at either end
      return [reach, 1 - reach].map((t) => box(x + t * (x2 - x), y + t * (y2 - y), 3));
    });
    const hidden = (label, others) => others.reduce((sum, other) => sum + overlap(label, other), 0);
    return places.map((place, n) => {
      const [w, h] = [Math.min(6.6 * place.label.length, 180) + 2, 12];
      const beside = w / 2 + 9;
      const sides = [[0, -14], [0, 15], [beside, 0], [-beside, 0], ...[-12, 12].flatMap((dy) => [[beside - 3, dy], [3 - beside, dy]])];
      const options = sides.map(([dx, dy]) => {
        const label = { dx, dy, x: taken[n].x + dx, y: taken[n].y + dy, w, h };
        const lost = hidden(label, taken) + Math.max(0, w * h - overlap(label, frame));
        return { ...label, lost, penalty: lost + hidden(label, lines) };
      });
      const best = options.reduce((a, b) => (b.penalty < a.penalty ? b : a));
      taken.push(best);
      return { ...place, dx: best.dx, dy: best.dy, clash: best.lost / (w * h) };
    });
  }

  function extentAround(places, whole) {
    const [x, y] = ["x", "y"].map((axis) => [Math.min, Math.max].map((end) => end(...places.map((place) => place[axis]))));
    const margin = 0.1 * Math.max(x[1] - x[0], y[1] - y[0], (whole.x[1] - whole.x[0]) / 100);
    return { x: [x[0] - margin, x[1] + margin], y: [y[0] - margin, y[1] + margin] };
  }

  // Maps on which every label can be read: the places are halved along their longer side until that is so.
  function legibleMaps(data, places, routes, extent, tallest) {
    const spec = paretoWsn.mapSpec(data, WIDTH, tallest, extent);
    const labels = places.length <= MOST_LABELS && placedLabels(places, routes, spec);
    if (labels && (places.length <= FEWEST_LABELS || labels.every(({ clash }) => clash < 0.1))) return [{ spec, labels }];
    const axis = extent.x[1] - extent.x[0] > extent.y[1] - extent.y[0] ? "x" : "y";
    const sorted = [...places].sort((a, b) => a[axis] - b[axis]);
    const halves = [sorted.slice(0, sorted.length / 2), sorted.slice(sorted.length / 2)];
    return halves.flatMap((half) => legibleMaps(data, half, routes, extentAround(half, paretoWsn.extentOf(data)), TALLEST_PART));
  }

  function drawMaps(maps, data, tables) {
    maps.replaceChildren();
    for (const floor of data.floors) {
      const { sensors, sinks, routes } = paretoWsn.onFloor(tables, floor);
      const parts = legibleMaps(data, [...sensors, ...sinks], routes, paretoWsn.extentOf(data), TALLEST);
      const overview = { spec: paretoWsn.mapSpec(data, WIDTH, TALLEST), labels: [], title: "Overview" };
      const titled = parts.map((part, n) => ({ ...part, title: `Part ${n + 1} of ${parts.length}` }));
      for (const { spec, labels, title } of parts.length > 1 ? [overview, ...titled] : parts) {
        const heading = [paretoWsn.floorTitle(data, floor), title].filter(Boolean).join(": ");
        const datasets = { ...spec.datasets, ...paretoWsn.onFloor(tables, floor), labels };
        paretoWsn.draw(paretoWsn.addFigure(maps, heading), { ...spec, datasets, description: `Map for the installer. ${heading}` });
      }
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
