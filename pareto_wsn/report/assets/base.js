// Drawing Altair charts in a page.
//
//   paretoWsn.draw(element, spec, options)  draws, or draws again, and resolves to the Vega view
//   paretoWsn.update(view, change)          applies a change to a promised view, and promises the view again
//   paretoWsn.drawFigures(root)             draws the figures under root; the page's own are drawn on load
//   paretoWsn.onWidth(element, callback)    calls back with the element's width, now and whenever it changes
//   paretoWsn.element(tag, properties, ...children)  makes an element; text among the children stays text
//   paretoWsn.settled()                     resolves once nothing is being drawn
"use strict";
window.paretoWsn = (() => {
  const config = JSON.parse(document.getElementById("chart-config").textContent);
  const drawings = new WeakMap();
  const pending = new Set();

  function track(work) {
    pending.add(work);
    return work.finally(() => pending.delete(work));
  }

  async function settled() {
    do {
      await Promise.allSettled([...pending]);
      await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    } while (pending.size);
  }

  function draw(element, spec, options = {}) {
    const previous = drawings.get(element);
    const drawing = (async () => {
      (await previous)?.finalize();
      return vegaEmbed(element, spec, { renderer: "svg", actions: false, config, ...options });
    })();
    drawings.set(element, drawing.catch(() => null));
    return track(drawing.then((result) => result.view));
  }

  function update(view, change) {
    const updated = view.then((drawn) => {
      change(drawn);
      return drawn.runAsync();
    });
    return track(updated);
  }

  function onWidth(element, callback) {
    let known = 0;
    function check() {
      const width = element.clientWidth;
      if (!width || width === known || matchMedia("print").matches) return;
      known = width;
      callback(width);
    }
    new ResizeObserver(() => requestAnimationFrame(check)).observe(element);
    check();
  }

  // The spec at this outer width, axes and legends included.
  function fitted(spec, width) {
    return { ...spec, width, autosize: { type: "fit-x", contains: "padding" } };
  }

  function drawFigures(root) {
    for (const element of root.querySelectorAll("[data-chart]")) {
      const spec = JSON.parse(element.firstElementChild.textContent);
      element.removeAttribute("data-chart");
      if (spec.width === "container") onWidth(element, (width) => draw(element, fitted(spec, width)));
      else draw(element, spec);
    }
  }

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  drawFigures(document);
  return { draw, drawFigures, element, fitted, onWidth, settled, update };
})();
