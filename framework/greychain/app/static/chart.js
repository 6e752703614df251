// The chart of history and forecasts, whose values show on hovering or with the arrow keys.
import { h, numberFormat, redraw, svg } from "./dom.js";
import { say, t } from "./words.js";

const HEIGHT = 270, TOP = 10, BOTTOM = 26, LETTER = 7.2, LINE = 15;

const known = (values) => values.filter((value) => value != null);
const path = (values, x, y) =>
  values.map((value, at) => (value == null ? "" : `${values[at - 1] == null ? "M" : "L"}${x(at).toFixed(1)} ${y(value).toFixed(1)}l0 0`)).join("");

export function sparkline(values) {
  const [low, high] = [Math.min(...known(values)), Math.max(...known(values))];
  const d = path(values, (at) => 2 + (116 * at) / (values.length - 1 || 1), (value) => 24 - 22 * (high > low ? (value - low) / (high - low) : 0.5));
  return svg("svg", { class: "sparkline", viewBox: "0 0 120 26", "aria-hidden": "true" }, svg("path", { d }));
}

// `drawing` has the periods, the lines with a value or null for each, and perhaps an interval.
export function chart(drawing, unit, title) {
  const { lines, band } = drawing;
  let colours = 0;
  for (const line of lines) line.style = line.kind === "forecast" ? `colour-${colours++ % 8}` : line.kind;
  const plot = h("div", { id: "plot", tabindex: 0, role: "group", "aria-label": t("chart") });
  const watcher = new ResizeObserver(() => (plot.isConnected ? draw(plot, drawing) : watcher.disconnect()));
  watcher.observe(plot);
  return h("figure", {},
    h("figcaption", {}, title, h("span", { class: "unit" }, unit), h("span", { class: "legend" },
      lines.map(({ name, style }) => h("span", { class: `key ${style}` }, say(name))),
      band && h("span", { class: "key band" }, say(band.name)))),
    plot);
}

// Round values that span the history, the first forecast and its interval. A wild model leaves the chart.
function ticksOf({ lines, band }) {
  const first = lines.findIndex((line) => line.kind === "forecast");
  const firm = known([...lines.slice(0, first + 1).flatMap((line) => line.values), ...(band?.low ?? []), ...(band?.high ?? [])]);
  const [least, most] = [Math.min(...firm), Math.max(...firm)];
  const slack = most - least || Math.abs(most) || 1;
  const near = known(lines.flatMap((line) => line.values)).filter((value) => value > least - slack && value < most + slack);
  const [low, high] = [Math.min(least, ...near), Math.max(most, ...near)];
  const rough = (high - low || slack) / 6, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => power * factor >= rough);
  const from = Math.floor(low / step);
  return Array.from({ length: Math.max(2, Math.ceil(high / step) - from + 1) }, (_, index) => (from + index) * step);
}

// The places to label: for months and quarters the first of a year, where there are several years.
function marksOf(periods, width) {
  const years = periods.flatMap((period, at) => (/^\d{4}-(01|Q1|H1)$/.test(period) ? [[at, period.slice(0, 4)]] : []));
  const marks = years.length > 2 ? years : periods.map((period, at) => [at, period]);
  const room = Math.max(1, Math.floor(width / (marks[0][1].length * LETTER + 22)));
  return marks.filter((_, index) => (marks.length - 1 - index) % Math.ceil(marks.length / room) === 0);
}

function draw(plot, drawing) {
  const { periods, lines, band, decimals } = drawing;
  const ticks = ticksOf(drawing), [low, high] = [ticks[0], ticks.at(-1)];
  const onAxis = numberFormat(-Math.floor(Math.log10(ticks[1] - low) + 1e-9)), exact = numberFormat(decimals);
  const width = Math.max(plot.clientWidth, 240), last = periods.length - 1;
  const left = Math.max(onAxis(low).length, onAxis(high).length) * LETTER + 12, right = width - exact(high).length * LETTER - 16;
  const x = (at) => left + ((right - left) * at) / (last || 1);
  const y = (value) => TOP + ((HEIGHT - TOP - BOTTOM) * (high - value)) / (high - low);
  const now = lines[0].values.findLastIndex((value) => value != null);
  const joined = (values) => values.map((value, at) => (at === now ? value ?? lines[0].values[now] : value));
  const edge = (values) => joined(values).flatMap((value, at) => (value == null ? [] : [`${x(at)},${y(value)}`]));
  const cursor = svg("g"), tip = h("div", { class: "tip", hidden: true, "aria-live": "polite" });

  let floor = -Infinity;
  const ends = lines.filter(({ kind, values }) => kind === "forecast" && values[last] != null && values[last] >= low && values[last] <= high)
    .sort((one, other) => other.values[last] - one.values[last])
    .map(({ style, values }) => svg("text", { class: `end ${style}`, x: right + 7, y: (floor = Math.max(y(values[last]) + 4, floor + LINE)) }, exact(values[last])));
  redraw(plot, svg("svg", { width, height: HEIGHT, "aria-hidden": "true" },
    svg("rect", { class: "future", x: x(now), y: TOP, width: right - x(now), height: y(low) - TOP }),
    ticks.map((tick) => [svg("path", { class: "grid", d: `M${left} ${y(tick)}H${right}` }),
      svg("text", { x: left - 8, y: y(tick) + 4, "text-anchor": "end" }, onAxis(tick))]),
    marksOf(periods, right - left).map(([at, label]) => svg("text", { x: x(at), y: HEIGHT - 6, "text-anchor": x(at) < label.length * LETTER / 2 ? "start" : "middle" }, label)),
    svg("svg", { y: TOP - 2, width, height: y(low) - TOP + 4, viewBox: `0 ${TOP - 2} ${width} ${y(low) - TOP + 4}` },
      band && svg("polygon", { class: "band", points: [...edge(band.low), ...edge(band.high).reverse()].join(" ") }),
      [...lines].reverse().map(({ style, kind, values }) => svg("path", { class: `line ${style}`, d: path(kind === "forecast" ? joined(values) : values, x, y) }))),
    ends, cursor), tip);

  let shown = now;
  const show = (at) => {
    shown = Math.max(0, Math.min(last, at));
    const here = lines.filter(({ values }) => values[shown] != null);
    const entry = (style, name, text) => h("div", {}, h("span", { class: `key ${style}` }, say(name)), h("b", {}, text));
    redraw(cursor, svg("path", { class: "rule", d: `M${x(shown)} ${TOP}V${y(low)}` }),
      here.map(({ style, values }) => svg("circle", { class: style, cx: x(shown), cy: y(values[shown]), r: 4 })));
    redraw(tip, h("b", {}, periods[shown]), here.map(({ style, name, values }) => entry(style, name, exact(values[shown]))),
      band?.low[shown] != null && entry("band", band.name, `${exact(band.low[shown])} – ${exact(band.high[shown])}`));
    tip.hidden = false;
    tip.style.top = `${y(here[0]?.values[shown]) < HEIGHT / 2 ? y(low) - tip.offsetHeight - 6 : TOP + 6}px`;
    tip.style.left = `${x(shown) + (x(shown) > width / 2 ? -tip.offsetWidth - 12 : 12)}px`;
  };
  plot.onpointermove = (event) => show(Math.round(((event.clientX - plot.getBoundingClientRect().left - left) / (right - left)) * last));
  plot.onfocus = () => show(shown);
  plot.onpointerleave = plot.onblur = () => {
    tip.hidden = true;
    redraw(cursor);
  };
  plot.onkeydown = (event) => {
    const at = { ArrowLeft: shown - 1, ArrowRight: shown + 1, Home: 0, End: last }[event.key];
    if (at == null) return;
    event.preventDefault();
    show(at);
  };
}
