// From a file to a reading. What was there before stays until the new file has been read.
import { call, CANCELLED } from "./api.js";
import { adopt, merged, read } from "./reading.js";
import { goTo } from "./running.js";
import { state } from "./state.js";
import { t } from "./words.js";

const open = (file) => call(`open?file=${file}`);

async function attempt(action) {
  try {
    await action();
  } catch (error) {
    if (error instanceof Error) throw error;
    if (error !== CANCELLED) goTo("data", error);
  }
}

// A project goes first, so that data dropped with it count as newer data.
export const openFiles = (files) => attempt(async () => {
  const sources = [];
  for (const file of files.slice(0, 2)) {
    if (file.size > state.limit.bytes) throw { text: state.limit.refusal };
    await file.slice(0, 1).arrayBuffer().catch(() => Promise.reject({ text: t("unopenable", { name: file.name }) }));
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

export const answer = (keys) => attempt(() => readFresh(state.question.source, merged(state.question.data, keys)));
