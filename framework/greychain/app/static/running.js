// Running the chosen job after each edit, and saving it.
import { call, CANCELLED, download } from "./api.js";
import { changed, state, work } from "./state.js";
import { say, t } from "./words.js";

const TYPING_MS = 80;
const FINISH_TYPING_MS = 500;
const WORTH_WAITING_MS = 1500; // cancelling costs a fresh worker, so a quick run is left to finish
const SUFFIXES = { docx: "docx", xlsx: "xlsx", html: "html", project: "zip" };

let timer, current, edits = 0;

// There is nothing to adjust until a job is chosen.
export function goTo(step, error = null) {
  state.step = step === "adjust" && !state.job ? "check" : step;
  state.error = error;
  if (history.state !== state.step) history[history.state ? "pushState" : "replaceState"](state.step, "");
  changed();
  if (state.step === "adjust") follow(0);
}

export function chooseJob(job) {
  state.drafts[job] ??= structuredClone(state.sheet.drafts[job]);
  Object.assign(state, { job, view: null });
  goTo("adjust");
}

export function follow(delay = TYPING_MS) {
  const edit = ++edits;
  document.getElementById("results")?.setAttribute("aria-busy", true);
  clearTimeout(timer);
  timer = setTimeout(async () => {
    if (current) {
      const { controller, since, done } = current;
      const impatience = setTimeout(() => controller.abort(), since + WORTH_WAITING_MS - performance.now());
      await done;
      clearTimeout(impatience);
    }
    if (edit !== edits || state.step !== "adjust") return;
    const controller = new AbortController();
    current = { controller, since: performance.now(), done: run(edit, controller) };
  }, delay);
}

async function run(edit, controller) {
  const outcome = await ask("run", { series: state.series }, controller).then((view) => ({ view, error: null }), (error) => ({ error }));
  current = null;
  // Half a year, such as 202, is not yet a mistake.
  if (outcome.error && outcome.error !== CANCELLED) await new Promise((wake) => setTimeout(wake, FINISH_TYPING_MS));
  if (edit !== edits || state.step !== "adjust") return;
  Object.assign(state, outcome);
  changed("results");
}

export async function save(report) {
  const stem = state.sheet.title.slice(0, 60) || state.source.name.replace(/\.[^.]*$/, "");
  const name = `${stem}-${t(report === "project" ? "file_project" : `file_${state.job}`)}.${SUFFIXES[report]}`;
  try {
    download(await ask("save", { report }), name);
  } catch (error) {
    if (error === CANCELLED || state.step !== "adjust") return;
    state.error = error;
    changed("results");
  }
}

async function ask(task, more, controller) {
  const mistyped = document.querySelector(".side :invalid");
  if (mistyped) throw { text: mistyped.validationMessage };
  const order = { work: work(), lang: state.lang, ...more };
  try {
    return await call(task, order, controller);
  } catch (error) {
    throw error === CANCELLED ? error : { ...error, text: withNames(say(error.text), order.work.draft) };
  }
}

// A message starts with its key in the experiment. Here a load or a scenario is known by its name.
function withNames(text, { plan, scenarios }) {
  return text.replace(/^plan\.(\w+)\.?(.*?)(: |：)/gm, (_, block, rest, colon) => {
    const named = { additions: plan.additions?.[parseInt(rest)], scenarios: scenarios.find(({ name }) => `${rest}.`.startsWith(`${name}.`)) }[block];
    return named?.name ? named.name + colon : "";
  });
}
