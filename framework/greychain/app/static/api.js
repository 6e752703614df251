// Calls to the server. A slow one shows its progress, and is cancelled by hanging up.
import { button, h, redraw } from "./dom.js";
import { t } from "./words.js";

const PATIENCE_MS = 500;
const calls = new Set();

export const CANCELLED = { get text() { return t("cancelled"); } };

export async function call(address, body, controller = new AbortController()) {
  const own = { controller, task: address.split("?")[0], since: performance.now(), share: 0, slow: false };
  const timer = setTimeout(() => { own.slow = true; showProgress(); }, PATIENCE_MS);
  calls.add(own);
  let news = {};
  try {
    const payload = body instanceof Blob ? body : JSON.stringify(body);
    const response = await fetch(address, { method: "POST", body: payload, signal: controller.signal });
    for await (news of lines(response)) {
      own.share = news.progress ?? 1;
      showProgress();
    }
  } catch {
    if (controller.signal.aborted) throw CANCELLED;
  } finally {
    clearTimeout(timer);
    calls.delete(own);
    showProgress();
  }
  if (!("result" in news)) throw news.error ?? { text: t("unreachable") };
  return news.result;
}

async function* lines(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = "", piece; !(piece = await reader.read()).done; ) {
    const whole = (rest + piece.value).split("\n");
    rest = whole.pop();
    yield* whole.map((line) => JSON.parse(line));
  }
}

function showProgress() {
  const box = document.getElementById("busy");
  const slow = [...calls].find((one) => one.slow);
  if (slow && box.hidden) {
    const cancel = () => calls.forEach((one) => one.controller.abort());
    redraw(box, h("span", {}, t({ run: "running", save: "saving" }[slow.task] ?? "reading")),
      h("progress", { "aria-label": t("running") }), h("time", { "aria-hidden": "true" }), button("cancel", t("cancel"), cancel));
  }
  box.hidden = !slow;
  if (!slow) return;
  box.querySelector("time").textContent = t("seconds", { count: Math.round((performance.now() - slow.since) / 1000) });
  if (slow.share > 0 && slow.share < 1) box.querySelector("progress").value = slow.share;
}

export function download(handle, name) {
  h("a", { href: `download?${new URLSearchParams({ file: handle, name })}`, download: name }).click();
}
