// Times as the planner reads them, and the labels of the axis. All times here are ticks.

const DAY = 86400;
const MONDAY = Date.UTC(1970, 0, 5); // as in clock.py; UTC stands for a clock without zones

/** How many of the items, from the first on, pass the test. */
function countWhile(items, test) {
  let low = 0, high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** At a break, a start is after it and an end before it. */
function wallAt(time, isEnd = false) {
  const { times, walls, tick } = plan.clock;
  const index = Math.max(0, countWhile(times, (t) => (isEnd ? t < time : t <= time)) - 1);
  return Math.round((walls[index] + (time - times[index]) * tick) * 1000) / 1000;
}

function timeAt(wall) {
  const { times, walls, tick } = plan.clock;
  const index = Math.max(0, countWhile(walls, (w) => w <= wall) - 1);
  const time = times[index] + Math.max(0, wall - walls[index]) / tick;
  return Math.min(time, times[index + 1] ?? Infinity);
}

function dateParts(wall) {
  const date = new Date(MONDAY + wall * 1000);
  const [weekday, day, month, , hour] = date.toUTCString().replace(",", "").split(" ");
  return {
    day: `${weekday} ${Number(day)} ${month}`,
    full: `${weekday} ${date.toISOString().slice(0, 10)}`,
    hour: hour.replace(/:00$/, ""),
  };
}

const inUnit = (ticks) => String(Number((ticks / plan.scale).toFixed(6)));
const lengthText = (ticks) => inUnit(ticks) + (plan.unit ? ` ${plan.unit}` : "");

function momentText(time, isEnd = false) {
  if (!plan.clock) return inUnit(time);
  const { full, hour } = dateParts(wallAt(time, isEnd));
  return `${full} ${hour}`;
}

/** At most about `most` labels, each a time with its lines of text. */
function axisLabels(from, to, most) {
  return (plan.clock ? dateLabels : numberLabels)(from, to, most);
}

function numberLabels(from, to, most) {
  const room = Math.max(1, (to - from) / most);
  const power = 10 ** Math.floor(Math.log10(room));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= room);
  const labels = [];
  for (let count = Math.ceil(from / step); count * step <= to; count++) {
    labels.push([count * step, inUnit(count * step)]);
  }
  return labels;
}

/** Days, and between them hours where there is room. */
function dateLabels(from, to, most) {
  const room = (to - from) / most, days = wallAt(to) - wallAt(from);
  const dayStep = plan.daySteps.find((step) => days / step <= most) ?? plan.daySteps.at(-1);
  const hourStep = dayStep === DAY && plan.hourSteps.find((s) => s >= room * plan.clock.tick);
  const labels = [];
  for (const step of hourStep ? [dayStep, hourStep] : [dayStep]) {
    let time = timeAt(Math.ceil(wallAt(from, true) / step) * step);
    if (from === 0) time = 0;
    for (; time <= to; time = timeAt((Math.floor(wallAt(time) / step) + 1) * step)) {
      if (labels.some(([other]) => Math.abs(time - other) < 0.7 * room)) continue;
      const { day, hour } = dateParts(wallAt(time));
      labels.push(step >= DAY || !labels.length ? [time, hour, day] : [time, hour]);
    }
  }
  return labels;
}
