// Step 2: the reading and each column's role, beside the jobs.
import { sparkline } from "./chart.js";
import { button, field, folded, h, hint, message, numberFormat, select, tick } from "./dom.js";
import { applyKeys, giveRole, reread } from "./reading.js";
import { readingOptions } from "./reading_options.js";
import { chooseJob } from "./running.js";
import { state } from "./state.js";
import { t } from "./words.js";

const JOBS = ["plan", "months", "estimate", "compare"];
const decimalsOf = (value = 0) => String(Number(value.toPrecision(6))).split(".")[1]?.length ?? 0;

export function checkStep() {
  const { sheet, source, error } = state;
  const routine = sheet.notes.filter((note) => !note.warning);
  const asRead = numberFormat(Math.max(...sheet.rows.map(({ values }) => decimalsOf(values?.at(-1)))));
  // Those ignored from the start come last. No row moves when its role is changed.
  const rows = [...sheet.rows].sort((one, other) => source.ignored.includes(one.name) - source.ignored.includes(other.name));
  const typed = (key) => field(t(key), h("input", {
    id: key, value: sheet[key], placeholder: t(`${key}_sample`),
    oninput: ({ target: { value } }) => {
      state.sheet = { ...state.sheet, [key]: value, data: { ...state.sheet.data, [key]: value.trim() || undefined } };
    },
  }));
  return [
    h("section", { class: "card reading" },
      h("h1", { tabindex: -1 }, t("check")),
      h("p", { class: "intro" }, [source.name, t(`frequency_${sheet.frequency}`), t("to_forecast", { count: sheet.count })].join(" · ")),
      error && message(error, "error", applyKeys),
      sheet.notes.filter((note) => note.warning).map((note) => message(note, "warning", applyKeys)),
      h("div", { class: "names" }, typed("title"), typed("unit")),
      sums(sheet),
      h("div", { class: "scroll" }, h("table", { class: rows.length < 5 && "few" },
        h("thead", {}, h("tr", {}, h("th", { class: "left" }, t("series")), h("th", { class: "left" }, t("history")),
          h("th", {}, t("span")), h("th", {}, t("latest")), h("th", { class: "left", colspan: 2 }, t("role")))),
        h("tbody", {}, rows.map((one, index) => row(one, index, asRead))))),
      sheet.more > 0 && hint(t("more_rows", { count: sheet.more })),
      routine.length > 0 && folded("assumed", t("assumed", { count: routine.length }),
        routine.map((note) => message(note, "routine", applyKeys))),
      readingOptions({ ...sheet.data, ...error?.keys }, applyKeys)),
    h("div", { class: "side" }, h("h2", {}, t("choose_job")), JOBS.map(job)),
  ];
}

// Says which series add up, and which are left out.
function sums({ sums, rows, count }) {
  const total = rows.find((one) => one.role === "total");
  const ignored = rows.filter((one) => one.role === "ignore").length;
  const addUp = (on) => reread({ sums: { ...sums, hierarchy: on ? { total: t("made_total") } : undefined } });
  return h("div", { class: "sums" },
    total ? h("span", {}, t("is_total", { name: total.name, count: count - 1 }))
      : (count > 1 || sums.hierarchy) && tick("add-up", t("add_up"), !!sums.hierarchy, addUp),
    ignored > 0 && h("span", {}, t("left_out", { count: ignored }), " ",
      button("all", t("forecast_all"), () => reread({ others: "forecast" }), { class: "link" })));
}

function row({ name, role, roles, span, values }, index, asRead) {
  const peak = role !== "total" && state.sheet.sums.peak?.series; // the peak is the total's
  const alone = () => reread({ roles: { [name]: "forecast", ...(peak && { [peak]: "ignore" }) }, others: "ignore" });
  const offersAlone = roles.includes("total") && !["driver", "weather", "peak"].includes(role) && (state.sheet.count > 1 || role === "ignore");
  return h("tr", { class: `role-${role}` },
    h("th", { scope: "row" }, name),
    h("td", { class: "left" }, values ? sparkline(values) : !roles.includes("total") && t("column")),
    h("td", {}, span?.join(" – ")),
    h("td", {}, values && asRead(values.at(-1))),
    h("td", { class: "left" }, select(`role-${index}`, roles.map((one) => [one, t(`role_${one}`)]), role,
      (chosen) => giveRole(name, chosen), { "aria-label": t("role_of", { name }) })),
    h("td", {}, offersAlone && button(`alone-${index}`, t("alone"), alone, { class: "link" })));
}

function job(name) {
  const { drafts, ends, frequency } = state.sheet;
  const year = ends.find(([, horizon]) => horizon === drafts[name]?.forecast.horizon)?.[0];
  const lacks = frequency === "annual" || !ends.length ? "needs_months" : "year_is_complete";
  const about = !drafts[name] ? lacks : name === "plan" && !year ? "job_plan_undated" : `job_${name}_more`;
  return button(`job-${name}`, [h("b", {}, t(`job_${name}`)), h("span", {}, t(about, { year }))], () => chooseJob(name),
    { class: `choice ${name === (state.job ?? "plan") ? "primary" : ""}`, disabled: !drafts[name] });
}
