// Builds the page from elements and text nodes. Nothing is ever parsed as HTML, so users' text stays text.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function shape(tag, attributes = {}, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export const FONT = "system-ui, sans-serif";

const ruler = element("canvas").getContext("2d");

export function textWidth(text, font) {
  ruler.font = font;
  return ruler.measureText(text).width;
}

export function shortened(text, longest) {
  const characters = [...text];
  return characters.length > longest ? `${characters.slice(0, longest - 1).join("")}…` : text;
}

export const save = (href, name = "") => element("a", { href, download: name }).click();

// An id always has the word "id" before it and a font of its own, so that it cannot be taken for a score.
export const idTag = ({ id, label }) => (id === label ? "" : element("small", { className: "id" }, `id ${id}`));

export const hint = (text) => element("p", { className: "hint" }, text);

export const item = (onclick, ...children) => element("button", { className: "item", onclick }, ...children);

export function table(pairs) {
  const row = ([name, value]) => element("tr", {}, element("th", {}, name), element("td", {}, value));
  return element("table", {}, ...pairs.map(row));
}

export function showFigures(id, pairs) {
  const figure = ([value, name]) => element("div", {}, element("strong", {}, value), element("small", {}, name));
  byId(id).replaceChildren(...pairs.map(figure));
}

export const count = (n) => (n === null ? "unknown" : n.toLocaleString("en"));

export const counted = (n, noun) => `${count(n)} ${noun}${n === 1 ? "" : "s"}`;

export function bytes(n) {
  if (n === null) return "unknown";
  const power = Math.min(Math.floor(Math.log10(Math.max(n, 1)) / 3), 5);
  return power ? `${(n / 1000 ** power).toFixed(1)} ${"kMGTP"[power - 1]}B` : `${n} B`;
}

const tab = (name) => document.querySelector(`[aria-controls=${name}]`);

export function enableTab(name) {
  tab(name).disabled = false;
  tab(name).onclick = () => openTab(name);
}

export function openTab(name) {
  enableTab(name);
  for (const panel of document.querySelectorAll("[role=tabpanel]")) {
    panel.hidden = panel.id !== name;
    tab(panel.id).setAttribute("aria-selected", panel.id === name);
  }
  byId(name).dispatchEvent(new Event("open"));
}

export function notify(text, wrong = false) {
  Object.assign(byId("notice"), { textContent: text, hidden: !text, className: wrong ? "wrong" : "" });
}
