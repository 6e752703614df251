// The data keys that overrule the reader. Each shows its name, since the reader's messages use it.
import { field, folded, h, select } from "./dom.js";
import { t } from "./words.js";

const TYPED = { sheet: "2", header: "3", range: "B4:M30", time: "", series: "", missing: "0", encoding: "gbk", start: "2010", end: "2023", holidays: "CN" };
const CHOSEN = {
  layout: ["down", "across", "grid"],
  gaps: ["interpolate"],
  repeats: ["first", "last", "mean", "sum"],
  cumulative: ["true"],
  decimal: ["point", "comma"],
  date_order: ["dmy", "mdy", "ymd"],
};
const LISTS = ["time", "series", "missing"];

export function readingOptions(data, apply) {
  const label = (key) => [t(`key_${key}`), " ", h("code", {}, key)];
  const set = (key, text) => apply({ [key]: !text ? null : LISTS.includes(key) ? text.split(/\s*[,，]\s*/) : text });
  const typed = Object.entries(TYPED).map(([key, sample]) => field(label(key), h("input", {
    id: `key-${key}`, value: data[key], placeholder: sample ? t("such_as", { sample }) : t("as_found"),
    onchange: (event) => set(key, event.target.value.trim()),
  })));
  const chosen = Object.entries(CHOSEN).map(([key, values]) => field(label(key),
    select(`key-${key}`, [["", t("as_found")], ...values.map((value) => [value, t(`${key}_${value}`)])],
      String(data[key]), (value) => set(key, value))));
  return folded("options", t("reading_options"), h("div", { class: "options" }, typed, chosen));
}
