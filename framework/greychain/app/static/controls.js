// The horizon, the models and the peak. Each control writes to the job's draft, and the results follow.
import { field, folded, h, redraw, select, tick } from "./dom.js";
import { numberBox } from "./numbers.js";
import { follow } from "./running.js";
import { loads, scenarios } from "./scenarios.js";
import { state } from "./state.js";
import { say, t } from "./words.js";

const MOST_PERIODS = 10000;
const GROUPS = ["recipes", "plugins", "built_in"];

export function controls() {
  const draft = state.drafts[state.job];
  const box = h("div");
  const draw = () => redraw(box, horizon(draft), state.job === "compare"
    ? [backtest(draft), candidates(draft)]
    : [scenarios(draft, rebuild), state.sheet.ends.length > 0 && loads(draft, rebuild), folded("more", t("more"), method(draft), peak(draft))]);
  const rebuild = (focus) => {
    draw();
    document.getElementById(focus)?.focus();
    follow(0);
  };
  draw();
  return box;
}

// In years where the plan ends with a year, and otherwise in the data's own periods.
function horizon({ forecast }) {
  const { ends, frequency } = state.sheet;
  const place = () => ends.findIndex(([, steps]) => steps === forecast.horizon);
  const inYears = state.job === "plan" && place() >= 0;
  const unit = t(inYears || frequency === "annual" ? "years" : frequency === "monthly" ? "months" : "periods");
  const reach = () => (place() < 0 ? unit : t("through", { unit, year: ends[place()][0] }));
  const hint = h("span", {}, reach());
  const most = inYears ? ends.length : MOST_PERIODS;
  const input = h("input", {
    id: "horizon", type: "number", class: "number", min: 1, max: most, value: inYears ? place() + 1 : forecast.horizon,
    oninput: () => {
      const count = input.valueAsNumber, fits = Number.isInteger(count) && count >= 1 && count <= most;
      input.setCustomValidity(fits ? "" : t("whole_number", { most }));
      if (fits) forecast.horizon = inYears ? ends[count - 1][1] : count;
      redraw(hint, fits ? reach() : unit);
      follow();
    },
  });
  return h("section", {}, h("h2", {}, h("label", { for: "horizon" }, t("horizon"))), h("div", { class: "row tight" }, input, hint));
}

function backtest(draft) {
  const box = (key) => field(t(`backtest_${key}`), numberBox(`backtest-${key}`, draft.backtest[key], (value) => {
    draft.backtest[key] = value;
    follow();
  }, { placeholder: t("as_found") }));
  return h("section", {}, h("h2", {}, t("backtest")), h("div", { class: "pair" }, box("origins"), box("horizon")));
}

// A project may also have models of its own, written by hand.
function candidates(draft) {
  const known = state.sheet.models;
  const own = Object.keys(draft.models).filter((name) => !known.some((model) => model.name === name));
  const groups = { own: own.map((name) => ({ name })), ...Object.fromEntries(GROUPS.map((group) => [group, known.filter((model) => model.group === group)])) };
  const one = ({ name, summary }) => {
    const chain = draft.models[name] ?? name;
    return tick(`model-${name}`, name, name in draft.models, (on) => {
      draft.models[name] = chain;
      if (!on) delete draft.models[name];
      follow();
    }, { title: summary && say(summary) });
  };
  return Object.entries(groups).map(([group, models]) => models.length > 0 &&
    h("section", { role: "group", "aria-label": t(`models_${group}`) },
      h("h2", {}, t(`models_${group}`)), h("div", { class: "ticks" }, models.map(one))));
}

function method(draft) {
  const [first, chosen] = [draft.models, Object.keys(draft.models).join(", ")];
  const names = [...new Set([chosen, ...state.sheet.models.map((model) => model.name)])];
  return field(t("method"), select("method", names.map((name) => [name, name === "auto" ? t("method_auto") : name]), chosen, (name) => {
    draft.models = name === chosen ? first : { [name]: name };
    follow(0);
  }));
}

function peak({ plan }) {
  const { sums, ends } = state.sheet;
  return !sums.peak && ends.length > 0 && field(t("hours"), numberBox("hours", plan.peak?.hours, (hours) => {
    plan.peak = hours == null ? undefined : { hours };
    follow();
  }, { step: 100, placeholder: t("such_as", { sample: 5800 }) }));
}
