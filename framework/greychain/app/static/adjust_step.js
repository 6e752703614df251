// Step 3: the answer, its chart and tables, and the downloads, beside the controls.
import { CANCELLED } from "./api.js";
import { chart } from "./chart.js";
import { controls } from "./controls.js";
import { fileButton } from "./data_step.js";
import { button, folded, h, hint, message, redraw, select } from "./dom.js";
import { openHandle } from "./opening.js";
import { applyKeys } from "./reading.js";
import { follow, save } from "./running.js";
import { state } from "./state.js";
import { say, t } from "./words.js";

const REPORTS = ["docx", "xlsx", "html", "project"];

export function adjustStep() {
  return [
    h("div", { class: "bar" },
      h("h1", { tabindex: -1 }, t(`job_${state.job}`), h("small", {}, state.sheet.title || state.source.name)),
      h("div", { id: "downloads", class: "row", role: "group", "aria-label": t("download") },
        h("span", {}, t("download")),
        REPORTS.map((report, index) => button(`save-${report}`, t(`save_${report}`), () => save(report),
          { class: !index && "primary", title: t(`save_${report}_more`) })))),
    h("div", { class: "side card" }, state.source.results && newerData(state.source), controls()),
    h("section", { id: "results", class: "card" }),
  ];
}

function newerData({ name, previous, spare }) {
  return h("section", {}, h("h2", {}, t("newer")), hint(t(previous ? "newer_in_use" : "newer_more", { name })),
    h("div", { class: "row" }, fileButton("newer", t("choose")),
      spare && button("spare", t("use_spare", { name: spare.name }), () => openHandle(spare.file))));
}

export function drawResults() {
  const { view, error } = state;
  const results = document.getElementById("results");
  for (const one of document.querySelectorAll("#downloads button")) one.disabled = !view && !!error;
  results.setAttribute("aria-busy", !view && !error);
  redraw(results,
    error === CANCELLED
      ? h("div", { class: "message warning" }, h("p", {}, error.text), h("div", { class: "row" }, button("again", t("again"), () => follow(0))))
      : error && message(error, "error", applyKeys),
    error && !view && state.sheet.notes.filter((note) => note.remedies.length).map((note) => message(note, "warning", applyKeys)),
    view ? h("div", { class: error && "stale" }, findings(view)) : !error && h("p", { class: "waiting" }, t("running")));
}

// The report's own renderer has drawn this, and escaped every name in it.
const fromReport = (html) => Object.assign(h("div", { class: "tables" }), { innerHTML: html });

function findings({ answer, names, series, unit, drawing, ranking, tables, notes }) {
  const routine = notes.filter((note) => !note.warning);
  const show = (name) => {
    state.series = name;
    follow(0);
  };
  return [
    h("p", { id: "answer", "aria-live": "polite" }, say(answer)),
    notes.filter((note) => note.warning).map((note) => message(note, "warning", applyKeys)),
    fromReport(ranking),
    chart(drawing, unit, names.length > 1
      ? select("series", names.map(([name, label]) => [name, say(label)]), series, show, { "aria-label": t("series") })
      : h("b", {}, say(names[0][1]))),
    fromReport(tables),
    routine.length > 0 && folded("notes", t("notes", { count: routine.length }), routine.map((note) => message(note, "routine"))),
  ];
}
