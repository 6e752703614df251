// Building elements. Strings become text nodes, so a user's names are never read as markup.
import { say, wordFor } from "./words.js";

const FLAG = / ?[(（]--[a-z][^)）]*[)）]/g; // for the command line

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

export const h = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// Replaces the content, and keeps the keyboard's place and what was unfolded, by their ids.
export function redraw(parent, ...children) {
  const focused = parent.contains(document.activeElement) && document.activeElement.id;
  const unfolded = [...parent.querySelectorAll("details[id][open]")].map((details) => details.id);
  parent.replaceChildren(...present(children));
  for (const id of unfolded) document.getElementById(id)?.setAttribute("open", "");
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

export const button = (id, label, onclick, more = {}) => h("button", { id, type: "button", onclick, ...more }, label);

export const field = (label, ...controls) => h("label", { class: "field" }, h("span", {}, label), controls);

export const tick = (id, label, checked, change, more = {}) =>
  h("label", { class: "tick", ...more },
    h("input", { id, type: "checkbox", checked, onchange: (event) => change(event.target.checked) }), label);

export const select = (id, choices, chosen, change, more = {}) =>
  h("select", { id, onchange: (event) => change(event.target.value), ...more },
    choices.map(([value, label]) => h("option", { value, selected: value === chosen }, label)));

export const folded = (id, title, ...children) => h("details", { id }, h("summary", {}, title), children);

const prose = (text) => text.split("`").map((part, index) => (index % 2 ? h("code", {}, part) : part));

export const hint = (text) => h("p", { class: "hint" }, prose(text));

// A note, a warning or an error from the server, with its remedies as buttons.
export function message({ text, remedies = [] }, kind, apply) {
  const buttons = apply ? remedies.map(({ label, keys }) => button(null, wordFor(keys) ?? say(label), () => apply(keys))) : [];
  return h("div", { class: `message ${kind}`, role: kind !== "routine" && "alert" },
    h("p", {}, prose(say(text).replace(FLAG, ""))), buttons.length > 0 && h("div", { class: "row" }, buttons));
}

export function numberFormat(places) {
  const decimals = Math.min(20, Math.max(0, places));
  return new Intl.NumberFormat("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals }).format;
}
