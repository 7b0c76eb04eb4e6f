// The page is whole without this script, which adds the controls and then shows them.
"use strict";

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const readout = document.querySelector(".readout");
let pointRead = null;

// read shows a point's value beside it, within the window. Null shows none.
function read(point) {
  pointRead?.classList.remove("read");
  pointRead = point;
  readout.hidden = !point;
  if (!point) return;
  point.classList.add("read");
  readout.textContent = point.dataset.value;
  const at = point.getBoundingClientRect();
  const right = document.documentElement.clientWidth - readout.offsetWidth - 4;
  const above = at.top - readout.offsetHeight - 8;
  readout.style.left = `${Math.max(4, Math.min(at.right + 8, right))}px`;
  readout.style.top = `${above < 0 ? at.bottom + 8 : above}px`;
}

// nearest returns the point closest to the pointer, if one is within so many pixels of it.
function nearest(points, event, least) {
  let best = null;
  for (const point of points) {
    const at = point.getBoundingClientRect();
    const distance = Math.hypot(at.x + at.width / 2 - event.clientX, at.y + at.height / 2 - event.clientY);
    if (distance < least) [best, least] = [point, distance];
  }
  return best;
}

// addLegend makes each entry a button that hides what it names in all the figure's panels.
function addLegend(plot) {
  const hidden = new Set();
  const names = (element) => element.dataset.names.split("\n");
  for (const entry of all(".legend", plot)) {
    const toggle = () => {
      if (!hidden.delete(entry.dataset.names)) hidden.add(entry.dataset.names);
      for (const other of all(".legend", plot)) other.setAttribute("aria-pressed", !hidden.has(other.dataset.names));
      for (const curve of all(".curve", plot)) curve.classList.toggle("off", names(curve).some((name) => hidden.has(name)));
      read(null);
    };
    entry.closest("svg").setAttribute("role", "group"); // An image could have no buttons.
    entry.setAttribute("role", "button");
    entry.setAttribute("aria-label", `Show ${entry.textContent.trim()}`);
    entry.setAttribute("aria-pressed", true);
    entry.setAttribute("tabindex", 0);
    entry.addEventListener("click", toggle);
    entry.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      toggle();
    });
  }
}

// The keys move among the points of a curve, the curves of a panel, or the panels.
const moves = {
  ArrowRight: [".point", 1], ArrowLeft: [".point", -1],
  ArrowDown: [".curve", 1], ArrowUp: [".curve", -1],
  PageDown: ["svg", 1], PageUp: ["svg", -1],
};

// move returns the point that a key leads to from the one that is read. On another curve it keeps its place.
function move(points, [unit, step]) {
  if (!points.includes(pointRead)) return points[0];
  const units = [...new Set(points.map((point) => point.closest(unit)))];
  const next = units.at((units.indexOf(pointRead.closest(unit)) + step) % units.length);
  const within = points.filter((point) => next.contains(point));
  const distance = (point) => Math.abs(point.cx.baseVal.value - pointRead.cx.baseVal.value);
  return unit === "svg" ? within[0] : within.reduce((best, point) => (distance(point) < distance(best) ? point : best));
}

// addReadout lets the pointer, a finger or the keys choose a point. On a line, that is the line's nearest.
function addReadout(plot) {
  for (const title of all(".point > title", plot)) {
    title.parentNode.dataset.value = title.textContent;
    title.remove(); // Or the browser's own tip would come up as well.
  }
  const shown = () => all(".curve:not(.off) .point", plot);
  const follow = (event) => {
    const onLine = event.target.matches(".trail") && nearest(all(".point", event.target.parentNode), event, Infinity);
    read(nearest(shown(), event, onLine ? 6 : 24) || onLine || null);
  };
  plot.addEventListener("pointermove", follow);
  plot.addEventListener("pointerdown", follow);
  plot.addEventListener("pointerleave", (event) => event.pointerType === "touch" || read(null));
  plot.setAttribute("tabindex", 0);
  plot.addEventListener("focusout", () => read(null));
  plot.addEventListener("keydown", (event) => {
    if (event.key === "Escape") read(null);
    const points = shown();
    if (!moves[event.key] || points.length === 0) return;
    if (!pointRead && !/Right|Left/.test(event.key)) return; // Until a point is read, those keys scroll.
    event.preventDefault();
    const point = move(points, moves[event.key]);
    point.scrollIntoView({ block: "nearest", inline: "nearest" });
    read(point);
  });
}

for (const plot of all(".plot")) {
  addLegend(plot);
  addReadout(plot);
}
addEventListener("scroll", () => read(pointRead), true);
for (const hint of all(".hint")) hint.hidden = false;
