// Reading the open file again, with other roles or keys.
import { call, CANCELLED } from "./api.js";
import { goTo } from "./running.js";
import { state } from "./state.js";

// These change which series there are, so their roles are guessed anew.
const LAYOUT = ["sheet", "header", "range", "layout", "encoding", "separator", "time", "series"];
const NO_ROLES = { value: null, select: null, drivers: null, weather: null };

let queue = Promise.resolve(), latest = {};

export const read = ({ file }, { data, sums }, more = {}) =>
  call("read", { work: { file, data, sums }, lang: state.lang, ...more });

export const merged = (data, keys) =>
  Object.fromEntries(Object.entries({ ...data, ...keys }).filter(([, value]) => value != null));

export const applyKeys = (keys) => reread({ keys: { ...state.error?.keys, ...keys } });

export const giveRole = (row, role) => reread({ roles: { [row]: role }, row });

// One at a time, since each starts from the reading before it.
export function reread({ keys = {}, sums, row, ...roles }) {
  queue = queue.then(async () => {
    // The arrow keys pass through Total on the way to Driver, which must not unseat the real total.
    const from = row && row === latest.row && state.sheet === latest.to ? latest.from : state.sheet;
    const anew = LAYOUT.some((key) => key in keys);
    try {
      adopt(await (anew
        ? read(state.source, { data: merged(from.data, { ...NO_ROLES, ...keys }) }, { roles: "guess" })
        : read(state.source, { data: merged(from.data, keys), sums: sums ?? from.sums }, roles)));
      latest = { row, from, to: state.sheet };
      goTo(state.step);
    } catch (error) {
      goTo("check", error === CANCELLED ? null : { ...error, keys });
    }
  });
}

// Keeps what was typed for each job, as far as it suits the new reading.
export function adopt(sheet) {
  const old = state.sheet;
  const differ = (part) => JSON.stringify(part(old)) !== JSON.stringify(part(sheet));
  for (const [job, draft] of Object.entries(state.drafts)) {
    const usual = sheet.drafts[job];
    if (!usual) {
      delete state.drafts[job];
      continue;
    }
    if (differ((one) => one.drivers.map(([name]) => name))) changeDrivers(draft, usual, sheet.drivers);
    if (job !== "compare" && differ((one) => one.ends[0])) {
      const years = job === "plan" ? old.ends.findIndex(([, horizon]) => horizon === draft.forecast.horizon) : -1;
      draft.forecast.horizon = sheet.ends[years]?.[1] ?? usual.forecast.horizon;
    }
  }
  Object.assign(state, { sheet, view: null, job: state.job in state.drafts ? state.job : null });
}

// The scenarios stay if a driver that they set is still one. Otherwise they start again.
function changeDrivers(draft, usual, drivers) {
  if (draft.scenarios.some(({ keys }) => drivers.some(([name]) => keys.growth?.[name] != null))) {
    for (const { keys } of draft.scenarios) {
      keys.growth &&= Object.fromEntries(drivers.map(([name, recent]) => [name, keys.growth[name] ?? recent ?? undefined]));
    }
  } else {
    draft.scenarios = structuredClone(usual.scenarios);
    draft.plan.additions?.forEach((load) => delete load.scenarios);
  }
}
