// From a file to a reading. What was there before stays until the new file has been read.
import { call, CANCELLED } from "./api.js";
import { goTo } from "./running.js";
import { changed, state } from "./state.js";

const read = ({ file }, { data, sums }, more = {}) => call("read", { work: { file, data, sums }, lang: state.lang, ...more });
const open = (file) => call(`open?file=${file}`);

async function attempt(action) {
  state.error = null;
  try {
    await action();
  } catch (error) {
    if (error instanceof Error) throw error;
    state.error = error === CANCELLED ? null : error;
    changed();
  }
}

// A project goes first, so that data dropped with it count as newer data.
export const openFiles = (files) => attempt(async () => {
  const sources = [];
  for (const file of files.slice(0, 2)) {
    if (file.size > state.limit.bytes) throw { text: state.limit.refusal };
    sources.push(await open(await call(`upload?${new URLSearchParams({ name: file.name })}`, file)));
  }
  const [project, data] = [sources.find((one) => one.draft), sources.find((one) => !one.draft)];
  if (project) await restore(project);
  if (data) await openData(data);
});

export const openExample = (name) => attempt(async () => readFresh(await open(await call(`example?name=${name}`))));

export const openHandle = (file) => attempt(async () => {
  const source = await open(file);
  await (source.draft ? restore(source) : openData(source));
});

async function restore({ name, file, previous, results, job, draft, data, sums }) {
  const sheet = await read({ file }, { data, sums });
  const spare = state.source?.results ? null : state.source;
  begin({ name, file, previous, results, spare }, sheet, job, { [job]: draft });
}

function begin(source, sheet, job = null, drafts = {}) {
  source.ignored = sheet.rows.filter((row) => row.role === "ignore").map((row) => row.name);
  Object.assign(state, { source, sheet, job, drafts, series: null, question: null, view: null });
  goTo("adjust");
}

// With a project open, a file that has its series is newer data.
async function openData(source) {
  const results = state.source?.results;
  const sheet = results && (await read(source, state.sheet).catch((error) => {
    if (error === CANCELLED) throw error;
  }));
  if (!sheet?.series.some((name) => state.sheet.series.includes(name))) return readFresh(source);
  Object.assign(state, { source: { ...state.source, ...source, previous: results, spare: null }, question: null });
  adopt(sheet);
  goTo("adjust");
}

async function readFresh(source, data = {}) {
  try {
    begin(source, await read(source, { data }, { roles: "guess" }));
  } catch (error) {
    if (error === CANCELLED) throw error;
    state.question = { source, data, error };
    goTo("data");
  }
}

const merged = (data, keys) => Object.fromEntries(Object.entries({ ...data, ...keys }).filter(([, value]) => value != null));

export const answer = (keys) => attempt(() => readFresh(state.question.source, merged(state.question.data, keys)));

// These change which series there are, so their roles are guessed anew.
const LAYOUT = ["sheet", "header", "range", "layout", "encoding", "separator", "time", "series"];
const NO_ROLES = { value: null, select: null, drivers: null, weather: null };

let rereading = Promise.resolve();

// One at a time, since each starts from the reading before it.
export const reread = ({ keys = {}, sums, ...roles }) => (rereading = rereading.then(() => attempt(async () => {
  const anew = LAYOUT.some((key) => key in keys);
  const data = merged(state.sheet.data, anew ? { ...NO_ROLES, ...keys } : keys);
  adopt(await read(state.source, { data, sums: anew ? {} : sums ?? state.sheet.sums }, anew ? { roles: "guess" } : roles));
  goTo(state.step);
})));

// Keeps what was typed for each job, as far as it suits the new reading.
function adopt(sheet) {
  const old = state.sheet;
  const differ = (part) => JSON.stringify(part(old)) !== JSON.stringify(part(sheet));
  for (const [job, draft] of Object.entries(state.drafts)) {
    const usual = sheet.drafts[job];
    if (!usual) {
      delete state.drafts[job];
      continue;
    }
    if (differ((one) => one.drivers.map(([name]) => name))) {
      draft.scenarios = structuredClone(usual.scenarios);
      draft.plan.additions?.forEach((load) => delete load.scenarios);
    }
    if (job !== "compare" && differ((one) => one.ends[0])) {
      const years = job === "plan" ? old.ends.findIndex(([, horizon]) => horizon === draft.forecast.horizon) : -1;
      draft.forecast.horizon = sheet.ends[years]?.[1] ?? usual.forecast.horizon;
    }
  }
  Object.assign(state, { sheet, view: null, job: state.job in state.drafts ? state.job : null });
}
