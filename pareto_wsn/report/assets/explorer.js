// One front's controls. All of them change `state`, and `show` brings the page into line with it.
"use strict";
(() => {
  const NONE = -1;
  const NEAR = 30; // pixels within which a click or a tap takes a point

  function explore(root) {
    const one = (selector) => root.querySelector(selector);
    const all = (selector) => [...root.querySelectorAll(selector)];
    const data = JSON.parse(one(".data").textContent);
    if (!data.plans) return void paretoWsn.siteMap(one(".map"), one(".key"), data);

    const { plans } = data;
    const state = { ...data.first, other: NONE };
    const decimals = Math.min(data.decimals, 20);
    const money = (amount, most = decimals) => data.currency.join(amount.toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: most }));
    const sensors = (count) => `${count.toLocaleString("en")} sensor${count === 1 ? "" : "s"}`;
    const offer = (plan) => `${sensors(plan.count)} for ${money(plan.cost)}`;
    const affordable = (plan) => plan.cost <= (state.budget ?? Infinity) && plan.count <= (state.most ?? Infinity);

    const panels = all(".plan").map((element) => planPanel(element, data, all(".viewer template"), offer));
    const sheet = paretoWsn.installerSheet(one(".sheet"), data);
    const charts = [
      linkedChart(one(".front"), data.front, state, (view, event) => choose(nearest(view, event, plans), event)),
      ...all(".metric").map((element, m) => linkedChart(element, data.metrics[m], state, (_, event, item) => choose(item?.datum?.index, event))),
    ];

    function choose(index, event) {
      if (!plans[index]) return;
      if (event?.shiftKey) state.other = index === state.other ? NONE : index;
      else state.selected = index;
      show();
      keepInView(one(".points"), one(".points tr.chosen"));
    }

    // As Front.choose picks: the cheapest under a limit on sensors, and else the smallest.
    function setLimits(limits) {
      Object.assign(state, limits);
      const best = state.most === null ? plans.findIndex(affordable) : plans.findLastIndex(affordable);
      if ((state.budget ?? state.most) !== null && best !== NONE) choose(best);
      else show();
    }

    function verdict() {
      const limits = [state.budget !== null && `a budget of ${money(state.budget, Math.max(decimals, 6))}`, state.most !== null && `a limit of ${sensors(state.most)}`];
      const asked = limits.filter(Boolean).join(" and ");
      const within = plans.filter(affordable);
      if (!asked) return "";
      if (!within.length) return `No plan here fits ${asked}.${limits.every(Boolean) ? "" : ` The nearest is ${offer(plans.at(limits[0] ? -1 : 0))}.`}`;
      if (within.length === 1) return `Only ${offer(within[0])} fits ${asked}.`;
      const best = state.most === null ? `smallest of them is ${offer(within[0])}` : `cheapest of them is ${offer(within.at(-1))}`;
      return `${within.length} of these ${plans.length} plans fit ${asked}. The ${best}.`;
    }

    function difference() {
      const [mine, theirs] = [plans[state.selected], plans[state.other]];
      if (!theirs) return "";
      if (mine === theirs) return "This is the same plan twice. Choose another point.";
      const [more, saving] = [Math.abs(theirs.count - mine.count), Math.abs(mine.cost - theirs.cost)];
      return theirs.count > mine.count
        ? `The second plan has ${sensors(more)} more, and saves ${money(saving)}.`
        : `The second plan has ${sensors(more)} fewer, and costs ${money(saving)} more.`;
    }

    function show() {
      for (const element of all(".card[data-index], tr[data-index]")) {
        const index = Number(element.dataset.index);
        element.classList.toggle("chosen", index === state.selected);
        element.classList.toggle("second", index === state.other);
        element.classList.toggle("too-dear", !affordable(plans[index]));
        element.setAttribute("aria-current", index === state.selected);
        if (element.matches("tr")) element.tabIndex = index === state.selected ? 0 : -1;
      }
      one(".verdict").textContent = verdict();
      one(".difference").textContent = difference();
      one(".plans").classList.toggle("two", state.other !== NONE);
      if (one(".versus")) one(".versus").value = state.other;
      const layers = Object.fromEntries(all(".switches input").map((box) => [box.name, box.checked]));
      panels[0](state.selected, layers);
      panels[1](state.other, layers);
      sheet(state.selected, offer(plans[state.selected]), one(".selected .facts"));
      charts.forEach((refresh) => refresh());
    }

    root.addEventListener("click", (event) => {
      const { index, step, download } = event.target.closest("[data-index], [data-download]")?.dataset ?? {};
      const panel = event.target.closest(".plan");
      if (download) saveCsv(data, plans[download]);
      if (!index) return;
      choose(Number(index), panel ? { shiftKey: panel.matches(".other") } : event);
      panel?.querySelector(step ? `[data-step="${step}"]` : ".download")?.focus({ preventScroll: true }); // the button was replaced
    });
    document.addEventListener("keydown", (event) => {
      const typing = event.target.matches("input:not([type=checkbox]), select, textarea");
      if (typing || event.altKey || event.ctrlKey || event.metaKey) return;
      const inTable = one(".points").contains(event.target);
      const move = { ArrowLeft: -1, ArrowRight: 1, ...(inTable && { ArrowUp: -1, ArrowDown: 1 }) }[event.key];
      if (!move) return;
      event.preventDefault();
      choose(state.selected + move);
      if (inTable) one(".points tr.chosen").focus({ preventScroll: true });
    });
    one(".switches").addEventListener("change", show);
    one(".versus")?.addEventListener("change", (event) => {
      state.other = Number(event.target.value);
      show();
    });
    const [amount, slider, most] = [one(".amount"), one(".slider"), one(".most")];
    const limitIn = (input) => (input.value === "" ? null : input.valueAsNumber);
    amount.addEventListener("input", () => {
      slider.value = amount.value || slider.max;
      setLimits({ budget: limitIn(amount) });
    });
    slider.addEventListener("input", () => {
      amount.value = slider.valueAsNumber < Number(slider.max) ? slider.value : "";
      setLimits({ budget: limitIn(amount) });
    });
    most.addEventListener("input", () => setLimits({ most: limitIn(most) }));
    [amount.value, slider.value, most.value] = [state.budget ?? "", state.budget ?? slider.max, state.most ?? ""];
    one("[name=routes]").checked = !paretoWsn.hasFewLinks(plans[state.selected]);
    choose(state.selected);
  }

  // Returns a function that shows a plan, or hides the panel.
  function planPanel(element, data, templates, offer) {
    const map = paretoWsn.siteMap(element.querySelector(".map"), element.querySelector(".key"), data);
    let known = null;
    return (index, layers) => {
      const wanted = JSON.stringify([index, layers]);
      if (wanted === known) return;
      known = wanted;
      element.hidden = index === NONE;
      if (element.hidden) return;
      const [title, facts] = templates[index].content.cloneNode(true).children;
      element.querySelector(".title").replaceChildren(title);
      element.querySelector(".facts").replaceChildren(facts);
      const [plan, tables] = [data.plans[index], paretoWsn.planRows(data, index)];
      const routes = layers.routes || !plan.neighbours;
      const shown = { ...layers, covers: layers.discs, routes, links: !routes };
      const over = `Over ${data.mostLinks.toLocaleString("en")}`;
      const notes = [
        !plan.neighbours && `${over} links: only the routing tree is drawn.`,
        !plan.covers && !data.hasDiscs && `${over} pairs of sensor and target: the cover is not drawn.`,
      ];
      const wantedTables = Object.entries({ ...tables, labels: tables.sensors }).filter(([name]) => shown[name] !== false);
      map(Object.fromEntries(wantedTables), `the plan of ${offer(plan)}`, notes.filter(Boolean));
    };
  }

  // A chart whose parameters follow the state. Returns a function that refreshes it.
  function linkedChart(element, spec, state, onClick) {
    let view = null;
    const refresh = () => {
      view &&= paretoWsn.update(view, (drawn) => spec.params.forEach(({ name }) => drawn.signal(name, state[name])));
    };
    paretoWsn.onWidth(element, (width) => {
      view = paretoWsn.draw(element, paretoWsn.fitted(spec, width));
      view.then((drawn) => drawn.addEventListener("click", (event, item) => onClick(drawn, event, item)));
      refresh();
    });
    return refresh;
  }

  function nearest(view, event, plans) {
    const { left, top } = view.container().firstElementChild.getBoundingClientRect();
    const x = event.clientX - left - view.padding().left - view.origin()[0];
    const y = event.clientY - top - view.padding().top - view.origin()[1];
    const distances = plans.map((plan) => Math.hypot(view.scale("x")(plan.count) - x, view.scale("y")(plan.cost) - y));
    return distances.indexOf(Math.min(NEAR, ...distances));
  }

  // Scrolls the list alone: scrollIntoView would move the page away from the map.
  function keepInView(list, row) {
    const top = row.getBoundingClientRect().top - list.getBoundingClientRect().top;
    if (top < row.offsetHeight || top + row.offsetHeight > list.clientHeight) list.scrollTop += top - list.clientHeight / 2;
  }

  function saveCsv(data, plan) {
    const lines = [data.csv.header, ...plan.placements.map((placement) => data.csv.lines[placement]), ...plan.uncovered.map((target) => data.csv.targets[target])];
    if (lines.some((line) => /[^\0-\x7f]/.test(line))) lines.unshift("\ufeff"); // or Excel would garble it
    const href = URL.createObjectURL(new Blob(lines, { type: "text/csv;charset=utf-8" }));
    paretoWsn.element("a", { href, download: `${data.fileStem}-${plan.count}-sensors.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  explore(document.querySelector(".explorer"));
})();
