// Editing the scenarios and the new loads. `rebuild` redraws the controls after a row comes or goes.
import { button, field, h, hint, redraw, select, tick } from "./dom.js";
import { numberBox } from "./numbers.js";
import { follow } from "./running.js";
import { state } from "./state.js";
import { t } from "./words.js";

const heading = (title, adder) => h("div", { class: "heading" }, h("h2", {}, title), adder);
const remover = (id, name, remove) => button(id, "×", remove, { class: "remove", "aria-label": t("remove", { name }), title: t("remove", { name }) });
const sampleYears = () => ({ first: state.sheet.first_whole_year, later: Number(state.sheet.first_whole_year) + 2 });
const setter = (object, key) => (value) => {
  object[key] = value;
  follow();
};

export function scenarios(draft, rebuild) {
  const all = draft.scenarios;
  const drivers = state.sheet.ends.length ? state.sheet.drivers : [];
  const byPercentile = !drivers.length || all.some(({ keys }) => keys.percentile != null);
  const add = () => {
    const usual = state.sheet.drafts.plan.scenarios;
    const unused = usual.filter(({ name }) => !all.some((one) => one.name === name));
    const another = { name: t("scenario_n", { n: all.length + 1 }), keys: all[0]?.keys };
    all.push(...structuredClone(all.length ? [unused[0] ?? another] : usual));
    rebuild(`scenario-${all.length - 1}`);
  };
  const row = (scenario, index) => {
    const { keys } = scenario;
    const remove = () => {
      all.splice(index, 1);
      // A load that only this scenario had goes with it: an empty list would put it into all of them.
      draft.plan.additions = draft.plan.additions?.filter((load) =>
        !load.scenarios?.length || (load.scenarios = load.scenarios.filter((name) => name !== scenario.name)).length);
      rebuild("add-scenario");
    };
    const onchange = ({ target }) => {
      const name = target.value.trim();
      if (!name || all.some((other) => other.name === name)) return void (target.value = scenario.name);
      for (const load of draft.plan.additions ?? []) load.scenarios &&= load.scenarios.map((old) => (old === scenario.name ? name : old));
      scenario.name = name;
      for (const label of document.querySelectorAll(`[data-scenario="${index}"]`)) redraw(label, name);
      follow(0);
    };
    const label = (what) => `${scenario.name}: ${what}`;
    return h("tr", {},
      h("td", {}, h("div", { class: `named colour-${index % 8}` },
        h("input", { id: `scenario-${index}`, value: scenario.name, "aria-label": t("scenario_name"), onchange }))),
      drivers.map(([name, recent], column) => h("td", {}, numberBox(`growth-${index}-${column}`, keys.growth?.[name],
        (rate) => setter(keys, "growth")({ ...keys.growth, [name]: rate }),
        { step: 0.5, "aria-label": label(name), placeholder: recent == null && t("as_in_file") }))),
      byPercentile && h("td", {}, numberBox(`percentile-${index}`, keys.percentile, setter(keys, "percentile"),
        { step: 5, "aria-label": label(t("percentile")), placeholder: t("plain_forecast") })),
      h("td", {}, remover(`remove-scenario-${index}`, scenario.name, remove)));
  };
  return h("section", {},
    heading(t("scenarios"), button("add-scenario", t("add"), add, { class: "link", "aria-label": t("add_scenario") })),
    all.length > 0 && h("div", { class: "scenarios" }, h("table", {},
      h("tr", {}, h("td"), drivers.map(([name]) => h("th", {}, t("growth_of", { name: name.replace(/\s*[(（].*[)）]$/, "") || name }))), byPercentile && h("th", {}, t("percentile"))),
      all.map(row))),
    hint(t(!all.length ? "no_scenarios" : drivers.length ? "growth_more" : "percentile_more", sampleYears())));
}

export function loads(draft, rebuild) {
  const all = (draft.plan.additions ??= []);
  const { series, rows, sums, unit, first_whole_year: start } = state.sheet;
  const parts = series.filter((name) => name !== sums.hierarchy?.total);
  const add = () => {
    const latest = (name) => rows.find((row) => row.name === name)?.values?.at(-1) ?? 0;
    const largest = parts.reduce((one, other) => (latest(other) > latest(one) ? other : one));
    all.push({ name: t("load_n", { n: all.length + 1 }), series: parts.includes(state.series) ? state.series : largest, start });
    rebuild(`amount-${all.length - 1}`);
  };
  const card = (load, index) => {
    const text = (key, more) => h("input", {
      id: `load-${key}-${index}`, value: load[key], ...more,
      oninput: (event) => setter(load, key)(event.target.value.normalize("NFKC").trim() || undefined),
    });
    const names = [...new Set([...parts, load.series ?? parts[0]])];
    return h("div", { class: "load", role: "group", "aria-label": load.name },
      h("div", { class: "row tight" }, text("name", { "aria-label": t("load_name") }),
        remover(`remove-load-${index}`, load.name ?? "", () => {
          all.splice(index, 1);
          rebuild("add-load");
        })),
      h("div", { class: "pair" },
        field(unit ? t("amount_in", { unit }) : t("amount"), numberBox(`amount-${index}`, load.amount, setter(load, "amount"))),
        names.length > 1 && field(t("load_series"), select(`load-series-${index}`, names.map((name) => [name, name]), load.series, setter(load, "series")))),
      h("div", { class: "pair" }, field(t("load_start"), text("start")), field(t("load_end"), text("end", { placeholder: t("goes_on") }))),
      draft.scenarios.length > 1 && h("div", { class: "row" }, draft.scenarios.map((_, place) => inScenario(draft, load, place, index))));
  };
  return h("section", {},
    heading(t("loads"), button("add-load", t("add"), add, { class: "link", "aria-label": t("add_load") })),
    all.map(card), hint(t(all.length ? "amount_more" : "loads_more", sampleYears())));
}

function inScenario({ scenarios }, load, place, index) {
  const id = `load-${index}-in-${place}`;
  const has = (name) => !load.scenarios?.length || load.scenarios.includes(name);
  return tick(id, h("span", { "data-scenario": place }, scenarios[place].name), has(scenarios[place].name), (on) => {
    const kept = scenarios.map(({ name }) => name).filter((name, other) => (other === place ? on : has(name)));
    if (kept.length) setter(load, "scenarios")(kept.length < scenarios.length ? kept : undefined);
    else document.getElementById(id).checked = true;
  });
}
