// The page is whole without this script, which adds the controls and then shows them.
"use strict";

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const readout = document.querySelector(".readout");
let pointRead = null;

// filterClaims keeps the marks of the ticked verdicts, and the claims and papers that still have one.
function filterClaims() {
  const wanted = all(".key input:checked").map((box) => box.value);
  for (const mark of all("[data-verdict]")) mark.hidden = !wanted.includes(mark.dataset.verdict);
  for (const holder of all(".claim .marks, .claim, .claims")) {
    holder.hidden = !holder.querySelector("[data-verdict]:not([hidden])");
  }
  document.querySelector(".key output").value = `${all(".claim:not([hidden])").length} of ${all(".claim").length} claims`;
}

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

// nearest returns the point closest to the pointer, if one is within a fingertip of it.
function nearest(points, event) {
  let best = null;
  let least = 24;
  for (const point of points) {
    const at = point.getBoundingClientRect();
    const distance = Math.hypot(at.x + at.width / 2 - event.clientX, at.y + at.height / 2 - event.clientY);
    if (distance < least) [best, least] = [point, distance];
  }
  return best;
}

// addLegend makes each entry a button that hides its curve in all the figure's panels.
function addLegend(plot) {
  for (const entry of all(".legend", plot)) {
    const label = entry.dataset.curve;
    const toggle = () => {
      const hide = entry.getAttribute("aria-pressed") === "true";
      entry.setAttribute("aria-pressed", !hide);
      for (const curve of all(".curve", plot)) {
        if (curve.dataset.curve === label) curve.classList.toggle("off", hide);
      }
      read(null);
    };
    entry.setAttribute("role", "button");
    entry.setAttribute("aria-label", `Show ${label}`);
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

// addReadout lets the pointer, a finger or the left and right arrows choose a point.
function addReadout(plot) {
  for (const title of all(".point > title", plot)) {
    title.parentNode.dataset.value = title.textContent;
    title.remove(); // Or the browser's own tip would come up as well.
  }
  const shown = () => all(".curve:not(.off) .point", plot);
  const follow = (event) => read(nearest(shown(), event));
  plot.addEventListener("pointermove", follow);
  plot.addEventListener("pointerdown", follow);
  plot.addEventListener("pointerleave", (event) => event.pointerType === "touch" || read(null));
  plot.setAttribute("tabindex", 0);
  plot.addEventListener("focusout", () => read(null));
  plot.addEventListener("keydown", (event) => {
    if (event.key === "Escape") read(null);
    const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    const points = shown();
    if (!step || points.length === 0) return;
    event.preventDefault();
    const point = points.at((points.indexOf(pointRead) + step) % points.length);
    point.scrollIntoView({ block: "nearest", inline: "nearest" });
    read(point);
  });
}

for (const plot of all(".plot")) {
  for (const svg of all(".entries svg", plot)) svg.setAttribute("role", "group"); // An image could have no buttons.
  addLegend(plot);
  addReadout(plot);
}
addEventListener("scroll", () => read(pointRead), true);
for (const control of all(".key input, .hint")) control.hidden = false;
for (const key of all(".key")) {
  key.addEventListener("change", filterClaims);
  filterClaims();
}
