// Painting what is in view. A lane's bars are sorted, each as [start, end, job, task].

const INK = "#1f2933", FAINT = "#d9dee3", ALERT = "#c0392b", LOAD = "#9fb8d0", GREY = "#7b8794";
const FONT = "11px system-ui, sans-serif";
const TOP = 32; // pixels for the axis
const MAX_ARROWS = 300; // beyond that, only those of the chosen jobs are painted
const MAX_FOLLOWED = 5; // jobs whose way across the machines is painted

const canvas = document.getElementById("chart");
const pen = canvas.getContext("2d");

/** What is looked at. `chosen` is a set of jobs, or null for all. */
const view = { section: plan.sections[0], from: 0, to: plan.until, scroll: 0, chosen: null };
/** The sizes in pixels, which `measure` keeps up. */
const box = { width: 0, left: 0, bottom: 0, lane: 0, panel: 0 };

const xOf = (time) => box.left + ((time - view.from) / (view.to - view.from)) * (box.width - box.left);
const yOf = (lane, share = 0) => TOP + (lane + share) * box.lane - view.scroll;
const timeOf = (x) => view.from + ((x - box.left) / (box.width - box.left)) * (view.to - view.from);
const laneOf = (y) => Math.floor((y - TOP + view.scroll) / box.lane);
const isChosen = (job) => job < 0 || !view.chosen || view.chosen.has(job);

function measure() {
  const { clientWidth: width, clientHeight: height } = canvas, { lanes } = view.section;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = FONT;
  pen.textBaseline = "middle";
  const names = [...lanes, ...plan.panels.map((panel) => panel.name)];
  const longest = names.reduce((a, b) => (b.length > a.length ? b : a));
  const panel = Math.min(60, (0.4 * height) / Math.max(1, plan.panels.length));
  const room = height - TOP - panel * plan.panels.length;
  const lane = Math.max(14, Math.min(view.section.name === "machines" ? 64 : 36, room / lanes.length));
  const left = Math.min(width / 4, pen.measureText(longest).width + 24);
  Object.assign(box, { width, left, lane, panel, bottom: TOP + Math.min(room, lane * lanes.length) });
}

function paint() {
  const { section } = view;
  pen.clearRect(0, 0, box.width, canvas.clientHeight);
  paintAxis();
  clipped(0, TOP, box.bottom, () => {
    pen.textAlign = "right";
    pen.fillStyle = INK;
    for (const lane of lanesInView()) paintName(section.lanes[lane], yOf(lane, 0.5));
  });
  clipped(box.left, TOP, box.bottom, () => {
    const layers = section.layers.filter((layer) => !layer.hidden);
    layers.filter((layer) => layer.shape === "under").forEach(paintLayer);
    paintArrows();
    paintWork();
    layers.filter((layer) => layer.shape !== "under").forEach(paintLayer);
    if (section.name === "machines" && view.chosen?.size <= MAX_FOLLOWED) view.chosen.forEach(paintWay);
  });
  plan.panels.forEach(paintPanel);
}

function clipped(left, top, bottom, paintInside) {
  pen.save();
  pen.beginPath();
  pen.rect(left, top, box.width - left, bottom - top);
  pen.clip();
  paintInside();
  pen.restore();
}

function* lanesInView() {
  const last = Math.min(view.section.lanes.length - 1, laneOf(box.bottom));
  for (let lane = laneOf(TOP); lane <= last; lane++) yield lane;
}

/** Calls `paintBar(x, y, width, height, job)` for those in view, dimmed unless they are chosen. */
function eachBar(lanes, { top, bottom }, paintBar) {
  for (const lane of lanesInView()) {
    for (const [start, end, job, task] of lanes[lane]) {
      if (start > view.to) break;
      if (end < view.from) continue;
      const x = Math.max(xOf(start), box.left - 2), right = Math.min(xOf(end), box.width + 2);
      pen.globalAlpha = isChosen(job) ? 1 : 0.13;
      paintBar(x, yOf(lane, top), right - x, Math.max(1, (bottom - top) * box.lane), job, task);
    }
  }
  pen.globalAlpha = 1;
}

function paintName(name, y) {
  let text = name.slice(0, 80);
  while (text.length > 1 && pen.measureText(text).width > box.left - 8) text = `${text.slice(0, -2)}…`;
  pen.fillText(text, box.left - 6, y);
}

function paintAxis() {
  const bottom = box.bottom + box.panel * plan.panels.length;
  clipped(box.left, TOP, bottom, () => {
    if (!plan.period || xOf(plan.period) - xOf(0) < 3) return;
    pen.fillStyle = "#eef1f4";
    const pair = 2 * plan.period;
    for (let time = view.from - (view.from % pair); time < view.to; time += pair) {
      pen.fillRect(xOf(time), TOP, xOf(plan.period) - xOf(0), bottom - TOP);
    }
  });
  pen.textAlign = "left";
  for (const [time, first, second] of axisLabels(view.from, view.to, (box.width - box.left) / 90)) {
    const x = Math.round(xOf(time));
    pen.fillStyle = FAINT;
    pen.fillRect(x, second ? 0 : 16, 1, bottom - (second ? 0 : 16));
    pen.fillStyle = INK;
    pen.fillText(first, x + 3, 23);
    pen.fillText(second ?? "", x + 3, 9);
  }
}

function paintWork() {
  pen.textAlign = "center";
  eachBar(view.section.bars, plan.work, (x, y, width, height, job, task) => {
    if (width === 0) return paintDiamond(x, y + height / 2);
    pen.fillStyle = plan.jobs[job].colour;
    pen.fillRect(x, y, width > 4 ? width - 1 : Math.max(width, view.chosen?.has(job) ? 2 : 0.5), height);
    if (width > 9) paintLabel(labelsOf(job, task), x + width / 2, y + height / 2, width, height);
  });
}

/** A job's own lane has its name already, so there a bar tells what is done, or where. */
function labelsOf(job, task) {
  if (view.section.name === "machines") return plan.jobs[job].labels;
  const [, machine, , , , operation] = plan.tasks[task];
  const parts = [operation, plan.machines[machine]].filter(Boolean);
  return parts.length ? [parts.join(": "), parts[0]] : plan.jobs[job].labels;
}

/** The longest label that fits, if need be on its side. */
function paintLabel(labels, x, y, width, height) {
  const fitting = (room) => labels.find((text) => pen.measureText(text).width < room - 3);
  const along = fitting(width), across = !along && fitting(height);
  pen.fillStyle = INK;
  if (along) pen.fillText(along, x, y);
  if (!across) return;
  pen.save();
  pen.translate(x, y);
  pen.rotate(-Math.PI / 2);
  pen.fillText(across, 0, 0);
  pen.restore();
}

function paintDiamond(x, y) {
  pen.fillStyle = INK;
  pen.beginPath();
  [[-4, 0], [0, -4], [4, 0], [0, 4]].forEach(([dx, dy]) => pen.lineTo(x + dx, y + dy));
  pen.fill();
}

function paintLayer(layer) {
  pen.fillStyle = pen.strokeStyle = layer.colour;
  eachBar(layer.bars, layer, (x, y, width, height) => {
    if (layer.shape === "mark") pen.fillRect(x - 1, y, 2, height);
    else if (layer.shape !== "outline") pen.fillRect(x, y, width, height);
    else if (width > 4) pen.strokeRect(x, y, width - 1, height);
    else [y, y + height - 1].forEach((edge) => pen.fillRect(x, edge, width, 1));
  });
}

function paintArrows() {
  const { arrows } = view.section;
  if (arrows.length > MAX_ARROWS && !view.chosen) return;
  pen.strokeStyle = pen.fillStyle = GREY;
  for (const [fromLane, fromTime, fromJob, toLane, toTime, toJob] of arrows) {
    if (!isChosen(fromJob) && !isChosen(toJob)) continue;
    const side = Math.sign(toLane - fromLane), x = xOf(toTime), y = yOf(toLane, 0.5 - 0.4 * side);
    pen.beginPath();
    pen.moveTo(xOf(fromTime), yOf(fromLane, 0.5));
    pen.lineTo(x, yOf(fromLane, 0.5));
    pen.lineTo(x, y);
    pen.stroke();
    pen.beginPath();
    [[0, 0], [-3, -5], [3, -5]].forEach(([dx, dy]) => pen.lineTo(x + dx, y + side * dy));
    pen.fill();
  }
}

/** A job's bars in this section, by their starts, each as [lane, start, end]. */
function barsOf(job) {
  const { section } = view;
  if (!section.byJob) {
    section.byJob = plan.jobs.map(() => []);
    section.bars.forEach((bars, lane) => bars.forEach(([a, b, j]) => section.byJob[j].push([lane, a, b])));
    section.byJob.forEach((bars) => bars.sort((a, b) => a[1] - b[1]));
  }
  return section.byJob[job];
}

/** Lines from each of a job's steps to the next, and its due time. */
function paintWay(job) {
  const { due, late } = plan.jobs[job];
  pen.strokeStyle = INK;
  pen.beginPath();
  barsOf(job).forEach(([lane, start, end], index) => {
    if (index) pen.lineTo(xOf(start), yOf(lane, 0.5));
    pen.moveTo(xOf(end), yOf(lane, 0.5));
  });
  pen.stroke();
  pen.fillStyle = late ? ALERT : INK;
  if (due !== null) pen.fillRect(xOf(due) - 1, TOP, 2, box.bottom - TOP);
}

function paintPanel(panel, index) {
  const base = box.bottom + (index + 1) * box.panel - 1;
  panel.peak ??= [...panel.load, ...panel.capacity].reduce((a, b) => Math.max(a, b), 1);
  const trace = (times, levels) => {
    pen.beginPath();
    levels.forEach((level, at) => {
      const y = base - (level / panel.peak) * (box.panel - 8);
      pen.lineTo(xOf(times[at]), y);
      pen.lineTo(xOf(times[at + 1] ?? plan.until), y);
    });
  };
  pen.fillStyle = INK;
  pen.textAlign = "right";
  paintName(panel.name, base - box.panel / 2);
  clipped(box.left, base - box.panel, base + 1, () => {
    trace(panel.times, panel.load);
    pen.lineTo(xOf(0), base);
    pen.fillStyle = LOAD;
    pen.fill();
    trace(panel.capacity_times, panel.capacity);
    pen.strokeStyle = ALERT;
    pen.stroke();
  });
}
