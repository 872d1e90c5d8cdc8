// The study's viewer: one instance's fronts overlaid, and the map of the chosen point.
"use strict";
(() => {
  const byId = (id) => document.getElementById(id);
  const stored = (id) => JSON.parse(byId(id).textContent);
  const { overlay, colours } = stored("study-data");
  const [instance, swept, point] = ["instance", "case", "point"].map(byId);
  const describe = (p) => `${p.count} sensor${p.count === 1 ? "" : "s"} at ${p.price}`;
  const chosen = () => `${swept.selectedIndex}/${point.selectedIndex}`;
  let fronts = [];
  let view = null;
  let width = 0;
  let shownMap = { key: null, show: null };

  function drawOverlay() {
    if (!width) return;
    const points = fronts.flatMap((front, f) => front.points.map((p, i) => ({ ...p, label: front.label, id: `${f}/${i}` })));
    byId("overlay").style.visibility = points.length ? "" : "hidden";
    if (!points.length) return;
    for (const { encoding } of overlay.layer) encoding.y.title = fronts.find((front) => front.points.length).costTitle;
    const spec = { ...paretoWsn.fitted(overlay, width), datasets: { points }, params: [{ name: "chosen", value: chosen() }] };
    view = paretoWsn.draw(byId("overlay"), spec).then((drawn) =>
      drawn.addEventListener("click", (_, item) => item?.datum?.price && showCase(...item.datum.id.split("/").map(Number))),
    );
  }

  function showInstance(label) {
    fronts = stored(`fronts-${instance.selectedIndex}`);
    const titles = fronts.map((front) => (front.points.length ? front.label : `${front.label} (no plan)`));
    swept.replaceChildren(...titles.map((title) => new Option(title)));
    byId("cases").replaceChildren(...fronts.map((front, f) => paretoWsn.keyEntry({ label: titles[f], path: "M-1.6,-.4H1.6V.4H-1.6Z", fill: colours[front.label], stroke: "none" })));
    const wanted = fronts.find((front) => front.label === label) ?? fronts.find((front) => front.points.length);
    showCase(Math.max(fronts.indexOf(wanted), 0), 0);
    drawOverlay();
  }

  function showCase(index, at) {
    swept.selectedIndex = index;
    point.replaceChildren(...fronts[index].points.map((p) => new Option(describe(p))));
    point.selectedIndex = at;
    showPoint();
  }

  function showPoint() {
    const front = fronts[swept.selectedIndex];
    const p = front.points[point.selectedIndex];
    const without = { infeasible: "No deployment exists", partial: "No deployment was found in time" };
    byId("caption").textContent = p ? `${describe(p)}, ${p.proof}` : (without[front.status] ?? front.status);
    byId("command").textContent = `pareto-wsn report ${front.file} -o front.html`;
    byId("map").hidden = byId("map-key").hidden = !front.map;
    byId("no-map").hidden = !p || Boolean(front.map);
    point.disabled = !p;
    view &&= paretoWsn.update(view, (drawn) => drawn.signal("chosen", chosen()));
    if (front.map) showMap(front, point.selectedIndex);
  }

  function showMap(front, index) {
    const shared = stored(`map-${front.map}`);
    if (shownMap.key !== front.map) {
      shownMap = { key: front.map, show: paretoWsn.siteMap(byId("map"), byId("map-key"), shared) };
    }
    const tables = paretoWsn.planRows({ ...front, ...shared }, index);
    const hidden = paretoWsn.hasFewLinks(front.plans[index]) ? "routes" : "links";
    shownMap.show({ ...tables, [hidden]: [] }, `the plan of ${describe(front.points[index])}`);
  }

  instance.addEventListener("change", () => showInstance(fronts[swept.selectedIndex].label));
  swept.addEventListener("change", () => showCase(swept.selectedIndex, 0));
  point.addEventListener("change", showPoint);
  document.addEventListener("click", ({ target }) => {
    if (!target.matches("a[data-label]")) return;
    instance.value = target.dataset.instance;
    showInstance(target.dataset.label);
  });
  showInstance();
  paretoWsn.onWidth(byId("overlay"), (room) => {
    width = room;
    drawOverlay();
  });
})();
