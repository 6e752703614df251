// Boxes for a number, or for one by year: "2026: 6.5, 2029: 6".
import { h } from "./dom.js";
import { t } from "./words.js";

const NUMBER = /^[-+]?(\d+|\d{1,3}(,\d{3})+|(?=\.\d))(\.\d*)?$/;

// What is neither stays as typed.
function parse(typed) {
  const text = typed.normalize("NFKC").replaceAll("。", ".").replace(/[%年]/g, "").trim();
  if (!text) return undefined;
  if (NUMBER.test(text)) return Number(text.replaceAll(",", ""));
  const [before, ...pieces] = text.split(/[,;、\s]*(\d{4})\s*:\s*/);
  const pairs = pieces.flatMap((year, index) => (index % 2 ? [] : [[year, parse(pieces[index + 1])]]));
  return !before && pairs.every(([, value]) => typeof value === "number") ? Object.fromEntries(pairs) : typed;
}

const show = (value) => (value instanceof Object ? Object.entries(value).map((pair) => pair.join(": ")).join(", ") : value);

export function numberBox(id, value, change, { step = 1, ...more } = {}) {
  const check = () => input.setCustomValidity(typeof parse(input.value) === "string" ? t("not_a_number", { typed: input.value }) : "");
  const oninput = () => {
    check();
    change(parse(input.value));
  };
  const onkeydown = (event) => {
    const [way, now] = [{ ArrowUp: 1, ArrowDown: -1 }[event.key], parse(input.value)];
    if (!way || typeof now !== "number") return;
    event.preventDefault();
    input.value = Number((now + way * step).toPrecision(12));
    oninput();
  };
  const input = h("input", { id, class: "number", autocomplete: "off", value: show(value), oninput, onkeydown, ...more });
  check();
  return input;
}
