// Zooming, moving, searching and the details. A user's text is only ever set as text.

const byId = (id) => document.getElementById(id);
const scroller = byId("scroller"), details = byId("details"), search = byId("search");
const lateOnly = byId("late-only").firstElementChild;

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

let isPaintDue = false;
function repaint() {
  if (isPaintDue) return;
  isPaintDue = true;
  requestAnimationFrame(() => {
    isPaintDue = false;
    paint();
  });
}

function resize() {
  measure();
  Object.assign(scroller.style, { top: `${TOP}px`, height: `${box.bottom - TOP}px` });
  scroller.firstElementChild.style.height = `${Math.floor(view.section.lanes.length * box.lane)}px`;
  scrollLanes(view.scroll);
  paint(); // measuring wipes the canvas, and a snapshot does not wait for the next frame
}

function scrollLanes(pixels) {
  const most = view.section.lanes.length * box.lane - (box.bottom - TOP);
  scroller.scrollTop = view.scroll = Math.max(0, Math.min(pixels, most));
  repaint();
}

function showTimes(from, length) {
  const shown = Math.min(plan.until, Math.max(length, 2));
  view.from = Math.max(0, Math.min(from, plan.until - shown));
  view.to = view.from + shown;
  repaint();
}

function zoom(factor, around = (view.from + view.to) / 2) {
  const length = view.to - view.from, shown = Math.max(2, length * factor);
  showTimes(around - ((around - view.from) * shown) / length, shown);
}

const move = (share) => showTimes(view.from + share * (view.to - view.from), view.to - view.from);

function showSection(section) {
  view.section = section;
  plan.sections.forEach((other) => other.button.setAttribute("aria-pressed", other === section));
  byId("legend").replaceChildren(plan.axisLabel, ...section.layers.map(legendEntry));
  resize();
}

function legendEntry(layer) {
  const sample = element("i"), { shape, colour, top, bottom } = layer;
  const toggle = Object.assign(element("input"), { type: "checkbox", checked: !layer.hidden });
  toggle.onchange = () => {
    layer.hidden = !toggle.checked;
    repaint();
  };
  sample.style.height = `${Math.max(2, 12 * (bottom - top))}px`;
  if (shape === "mark") sample.style.width = "2px";
  if (shape === "outline") sample.style.border = `1px solid ${colour}`;
  else sample.style.background = colour;
  return element("label", toggle, sample, layer.label);
}

/** Dims all other jobs. Null chooses all. */
function choose(jobs) {
  view.chosen = jobs && new Set(jobs);
  let text = jobs ? `${jobs.length.toLocaleString("en")} jobs` : "";
  if (jobs?.length === 1) {
    const { name, late } = plan.jobs[jobs[0]];
    text = late ? `${name}, late by ${lengthText(late)}` : name;
  }
  byId("found").textContent = text;
  repaint();
}

/** A whole name finds that job alone, and a part finds it in names and in the user's columns. */
function find() {
  const wanted = search.value.trim().toLowerCase();
  if (!wanted && !lateOnly.checked) return choose(null);
  const has = (text) => text.toLowerCase().includes(wanted);
  const all = [...plan.jobs.keys()].filter((job) => !lateOnly.checked || plan.jobs[job].late);
  const exact = all.filter((j) => [plan.jobs[j].name, plan.jobs[j].labels[0]].some((n) => n.toLowerCase() === wanted));
  const inColumns = new Set();
  for (const [, , job, task] of plan.columns.length ? view.section.bars.flat() : []) {
    if (plan.columns.some(([, cells]) => has(cells[task]))) inColumns.add(job);
  }
  const jobs = exact.length ? exact : all.filter((j) => has(plan.jobs[j].name) || inColumns.has(j));
  choose(jobs);
  if (jobs.length) bringIntoView(jobs[0], false);
}

function bringIntoView(job, closely) {
  const bars = barsOf(job);
  if (!bars.length) return;
  const [lane, start] = bars[0], end = bars.reduce((last, bar) => Math.max(last, bar[2]), start);
  if (yOf(lane) < TOP || yOf(lane, 1) > box.bottom) scrollLanes((lane - 2) * box.lane);
  if (closely || start < view.from || end > view.to) {
    showTimes(start - 0.05 * (end - start), 1.1 * (end - start));
  }
}

/** Of a lane's bars, the one under the pointer, or one that is too thin to be hit but near. */
function barAt(bars, x) {
  const distance = ([start, end]) => Math.max(xOf(start) - x, x - xOf(end), 0);
  const near = bars.filter((bar) => distance(bar) <= 3);
  return near.find(([start, end]) => start === end) ?? near.sort((a, b) => distance(a) - distance(b))[0];
}

function laneAt({ offsetX: x, offsetY: y }) {
  const lane = laneOf(y);
  return x >= box.left && y >= TOP && y < box.bottom && lane < view.section.lanes.length ? lane : null;
}

function stepFacts([, , job, task]) {
  const [name, machine, start, end, work] = plan.tasks[task], { dueText, late } = plan.jobs[job];
  return [
    ["step", name],
    ["machine", machine !== null && plan.machines[machine]],
    ["start", momentText(start, start === end)],
    ["end", momentText(end, true)],
    ["work", lengthText(work)],
    ["due", dueText],
    ["late by", late && lengthText(late)],
    ...plan.columns.map(([heading, cells]) => [heading, cells[task]]),
  ];
}

/** What lies under the pointer: a step, or else a setup or the like, or a resource's load. */
function factsAt(event) {
  const lane = laneAt(event), x = event.offsetX, { bars, layers } = view.section;
  if (lane === null) {
    const panel = x >= box.left && plan.panels[Math.floor((event.offsetY - box.bottom) / box.panel)];
    if (!panel) return [];
    const level = (times, levels) => String(levels[countWhile(times, (t) => t <= timeOf(x)) - 1] ?? "");
    const capacity = level(panel.capacity_times, panel.capacity);
    return [["resource", panel.name], ["load", level(panel.times, panel.load)], ["capacity", capacity]];
  }
  const step = barAt(bars[lane], x);
  if (step) return stepFacts(step);
  for (const layer of layers.filter((shown) => !shown.hidden).reverse()) {
    const [start, end, job] = barAt(layer.bars[lane], x) ?? [];
    if (start === undefined) continue;
    const from = ["from", start < end && momentText(start)];
    const until = [start < end ? "until" : "at", momentText(end, true)];
    return [[layer.label, plan.jobs[job]?.name ?? view.section.lanes[lane]], from, until];
  }
  return [];
}

function showDetails(event) {
  const facts = factsAt(event).filter(([, value]) => value);
  details.replaceChildren(...facts.map(([a, b]) => element("tr", element("th", a), element("td", b))));
  details.hidden = !facts.length;
  const beside = (at, size, room) => `${at + 14 + size > room ? Math.max(0, at - 14 - size) : at + 14}px`;
  details.style.left = beside(event.clientX, details.offsetWidth, innerWidth);
  details.style.top = beside(event.clientY, details.offsetHeight, innerHeight);
}

let drag = null;
canvas.onpointerdown = (event) => {
  drag = { x: event.clientX, y: event.clientY, from: view.from, scroll: view.scroll, moved: false };
  canvas.setPointerCapture(event.pointerId);
};
canvas.onpointermove = (event) => {
  if (!drag) return showDetails(event);
  const dx = event.clientX - drag.x, dy = event.clientY - drag.y, length = view.to - view.from;
  drag.moved ||= Math.hypot(dx, dy) > 3;
  if (!drag.moved) return;
  details.hidden = true;
  showTimes(drag.from - (dx / (box.width - box.left)) * length, length);
  scrollLanes(drag.scroll - dy);
};
canvas.onpointerup = (event) => {
  if (drag && !drag.moved) {
    const lane = laneAt(event), bar = lane !== null && barAt(view.section.bars[lane], event.offsetX);
    if (bar) choose([bar[2]]);
    else find();
    showDetails(event);
  }
  drag = null;
};
canvas.onpointerleave = (event) => (details.hidden ||= event.pointerType === "mouse");
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  details.hidden = true;
  const [dx, dy] = [event.deltaX, event.deltaY].map((delta) => delta * (event.deltaMode ? 30 : 1));
  if (event.offsetX < box.left || event.shiftKey) scrollLanes(view.scroll + (dy || dx));
  else if (Math.abs(dx) > Math.abs(dy)) move(dx / box.width);
  else zoom(1.002 ** dy, timeOf(event.offsetX));
}, { passive: false });
canvas.onkeydown = ({ key }) => ({
  "+": () => zoom(0.5),
  "-": () => zoom(2),
  ArrowLeft: () => move(-0.2),
  ArrowRight: () => move(0.2),
  ArrowUp: () => scrollLanes(view.scroll - 3 * box.lane),
  ArrowDown: () => scrollLanes(view.scroll + 3 * box.lane),
})[key]?.();
scroller.onscroll = () => scrollLanes(scroller.scrollTop);
search.oninput = lateOnly.onchange = find;
search.onkeydown = ({ key }) => {
  if (key === "Enter" && view.chosen?.size) bringIntoView([...view.chosen][0], true);
};
byId("zoom-in").onclick = () => zoom(0.5);
byId("zoom-out").onclick = () => zoom(2);
byId("fit").onclick = () => showTimes(0, plan.until);
byId("late-only").hidden = !plan.jobs.some((job) => job.late);
byId("sections").hidden = plan.sections.length < 2;
for (const section of plan.sections) {
  section.button = byId("sections").appendChild(element("button", `By ${section.name.slice(0, -1)}`));
  section.button.onclick = () => showSection(section);
}
showSection(plan.sections[0]);
new ResizeObserver(resize).observe(canvas);
