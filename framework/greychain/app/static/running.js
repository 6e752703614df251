// Running the chosen job after each edit, and saving it.
import { call, CANCELLED, download } from "./api.js";
import { changed, state, work } from "./state.js";
import { t } from "./words.js";

const TYPING_MS = 80;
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
  const order = { work: work(), lang: state.lang, series: state.series };
  const outcome = await call("run", order, controller).then((view) => ({ view, error: null }), (error) => ({ error }));
  current = null;
  if (edit !== edits || state.step !== "adjust") return;
  Object.assign(state, outcome);
  changed("results");
}

export async function save(report) {
  const name = `${state.source.name.replace(/\.[^.]*$/, "")}-${t(report === "project" ? "file_project" : `file_${state.job}`)}`;
  try {
    download(await call("save", { work: work(), lang: state.lang, report }), `${name}.${SUFFIXES[report]}`);
  } catch (error) {
    state.error = error === CANCELLED ? null : error;
    changed("results");
  }
}
