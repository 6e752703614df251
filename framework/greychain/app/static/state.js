// All that this tab has chosen. It outlasts a reload, and no other tab sees it.
export const state = {
  step: "data",
  lang: navigator.language.toLowerCase().startsWith("zh") ? "zh" : "en",
  pasted: "",
  source: null, // the data's name and handle, and those of a project's results
  sheet: null, // how they were read
  job: null,
  drafts: {}, // by job
  series: null, // the one on the chart
  ...JSON.parse(sessionStorage.getItem(location.pathname)),
  question: null, // a file that could not be read yet, and why
  error: null,
  view: null,
};

export const isNew = !sessionStorage.getItem(location.pathname);

addEventListener("pagehide", () => sessionStorage.setItem(location.pathname, JSON.stringify({ ...state, view: null })));

export const changed = (part = "page") => dispatchEvent(new Event(`redraw-${part}`));

// As the server takes it. A new load counts once it has an amount.
export function work() {
  const { source: { file, previous }, sheet: { data, sums }, job } = state;
  if (!job) return { file, previous, data, sums };
  const draft = state.drafts[job];
  const additions = draft.plan.additions?.filter((load) => load.amount != null);
  return { file, previous, data, sums, job, draft: { ...draft, plan: { ...draft.plan, additions } } };
}
