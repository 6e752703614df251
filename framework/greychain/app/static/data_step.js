// Step 1: a file, pasted cells or an example.
import { button, h, message } from "./dom.js";
import { answer, openExample, openFiles } from "./opening.js";
import { readingOptions } from "./reading_options.js";
import { state } from "./state.js";
import { t } from "./words.js";

const EXAMPLES = ["province", "monthly"];

export function openCells(text) {
  state.pasted = text;
  openFiles([new File([text], `${t("pasted_name")}.txt`)]);
}

export function fileButton(id, label, more) {
  const input = h("input", { type: "file", multiple: true, hidden: true, onchange: () => {
    openFiles([...input.files]);
    input.value = ""; // so that the same file, once mended, can be chosen again
  } });
  return [button(id, label, () => input.click(), more), input];
}

export function dataStep() {
  const { question, error, limit } = state;
  const asks = question?.error.remedies?.length > 0;
  const use = button("use-cells", t("use_cells"), () => openCells(state.pasted), { disabled: !state.pasted.trim() });
  const oninput = (event) => {
    state.pasted = event.target.value;
    use.disabled = !state.pasted.trim();
  };
  return [
    h("h1", { tabindex: -1 }, t("welcome")),
    h("p", { class: "intro" }, t("welcome_more")),
    error && message(error, "error"),
    question && !error && h("section", { class: "card question" },
      h("h2", {}, t(asks ? "question" : "unreadable")),
      message(question.error, asks ? "warning" : "error", answer), readingOptions(question.data, answer)),
    h("div", { class: "ways" },
      h("section", { class: "drop" },
        h("h2", {}, t("drop")), h("p", {}, t("drop_more")), fileButton("choose", t("choose"), { class: "primary" }),
        h("small", {}, t("drop_limit", { size: limit.bytes / 1e6 }))),
      h("section", { class: "card paste" },
        h("h2", {}, h("label", { for: "cells" }, t("paste"))),
        h("textarea", { id: "cells", wrap: "off", spellcheck: "false", placeholder: t("paste_sample"), oninput }, state.pasted),
        use)),
    h("h2", {}, t("examples")),
    h("div", { class: "examples" }, EXAMPLES.map((name) =>
      button(`example-${name}`, [h("b", {}, t(`example_${name}`)), h("span", {}, t(`example_${name}_more`))],
        () => openExample(`${name}.${state.lang}.csv`), { class: "choice" }))),
  ];
}
