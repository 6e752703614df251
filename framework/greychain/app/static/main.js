// The frame around the three steps.
import { adjustStep, drawResults } from "./adjust_step.js";
import { call } from "./api.js";
import { checkStep } from "./check_step.js";
import { dataStep, openCells } from "./data_step.js";
import { button, h, redraw } from "./dom.js";
import { openFiles, openHandle } from "./opening.js";
import { goTo } from "./running.js";
import { isNew, state } from "./state.js";
import { t, translated } from "./words.js";

const STEPS = { data: dataStep, check: checkStep, adjust: adjustStep };
const [header, main] = document.querySelectorAll("header, main");

function draw() {
  const moved = main.className && main.className !== state.step;
  document.documentElement.lang = state.lang === "zh" ? "zh-CN" : "en";
  document.title = state.source ? `${state.source.name} – greychain` : "greychain";
  const reached = { data: true, check: state.sheet, adjust: state.job };
  const steps = Object.keys(STEPS).map((step, index) =>
    button(`step-${step}`, [h("b", {}, index + 1), t(`step_${step}`)], () => goTo(step),
      { disabled: !reached[step], "aria-current": step === state.step && "step" }));
  redraw(header, h("div", { class: "brand" }, h("img", { src: "static/icon.svg", alt: "" }), "greychain"),
    h("nav", { "aria-label": t("steps") }, steps),
    h("div", { class: "row" }, button("language", t("other_language"), switchLanguage, { class: "quiet" }),
      button("quit", t("quit"), quit, { class: "quiet" })));
  main.className = state.step;
  redraw(main, STEPS[state.step]());
  if (state.step === "adjust") drawResults();
  if (moved) {
    scrollTo(0, 0);
    main.querySelector("h1").focus();
  }
  main.querySelector(".error")?.scrollIntoView({ block: "nearest" });
}

function switchLanguage() {
  state.lang = state.lang === "zh" ? "en" : "zh";
  for (const draft of [...Object.values(state.drafts), ...Object.values(state.sheet?.drafts ?? {})]) {
    for (const scenario of draft.scenarios) scenario.name = translated(scenario.name);
    for (const load of draft.plan.additions ?? []) load.scenarios &&= load.scenarios.map(translated);
  }
  goTo(state.step);
}

async function quit() {
  if (state.sheet && !confirm(t("quit_sure"))) return;
  await call("quit").catch(() => {}); // it may have stopped already
  redraw(document.body, h("main", { class: "data" }, h("h1", {}, t("stopped")), h("p", { class: "intro" }, t("stopped_more"))));
}

const hasFiles = (event) => event.dataTransfer.types.includes("Files");
addEventListener("dragover", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  document.body.classList.remove("dragging");
  openFiles([...event.dataTransfer.files]);
});
addEventListener("paste", (event) => {
  if (state.step !== "data" || event.target.matches("input, textarea")) return;
  // Excel also puts a picture of the cells on the clipboard, so the text comes first.
  const cells = event.clipboardData.getData("text/plain");
  if (cells.trim()) openCells(cells);
  else openFiles([...event.clipboardData.files]);
});
addEventListener("popstate", (event) => goTo(event.state));
addEventListener("redraw-page", draw);
addEventListener("redraw-results", drawResults);

const start = await call("start");
state.limit = start.limit;
if (isNew) state.lang = start.lang ?? state.lang;
goTo(state.step);
if (isNew && start.file) openHandle(start.file);
