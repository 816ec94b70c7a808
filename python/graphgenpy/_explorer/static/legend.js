// The legend: what the colours and sizes stand for, and what each community is.

import { byId, count, counted, element, hint, item } from "./dom.js";

const MOST_ENTRIES = 40;

let style; // what the action "style" returned
let handlers;
let descriptions; // by community
let spotlit; // the category that was clicked

const range = ({ low, high }) => (low === high ? low : `${low} to ${high}`);

// Returns each category as a colour, a heading, a count and lines that describe it.
function entries() {
  const isCommunity = style.categories.key === "community";
  return style.categories.entries.slice(0, MOST_ENTRIES).map(({ value, colour, drawn }) => {
    const found = descriptions.get(value);
    const heading = value === null ? (isCommunity ? "No edges" : "No value") : isCommunity ? `Community ${value}` : value;
    const amount = found?.size > drawn ? `${count(drawn)} of ${count(found.size)} drawn` : counted(drawn, "node");
    const about = found ? [found.members.join(", "), found.groups.length && `in ${found.groups.join(", ")}`] : [];
    return { value, colour, heading, amount, about: about.filter(Boolean) };
  });
}

function rest() {
  const more = style.categories.entries.length - MOST_ENTRIES;
  return more > 0 ? [`And ${count(more)} more, in grey.`] : [];
}

function entry({ value, colour, heading, amount, about }) {
  const swatch = element("span", { className: "swatch" });
  swatch.style.background = colour;
  const toggle = () => {
    spotlit = spotlit === value ? undefined : value;
    for (const other of button.parentElement.children) other.ariaPressed = other === button && spotlit !== undefined;
    handlers.onSpotlight(spotlit);
  };
  const lines = about.map((line) => element("small", { className: "about" }, line));
  const button = item(toggle, swatch, heading, " ", element("small", {}, `· ${amount}`), ...lines);
  return Object.assign(button, { title: about.join("\n"), ariaPressed: spotlit === value });
}

function categories() {
  const canFindAll = style.categories.key === "community" && handlers.onFindAll;
  return [
    element("h3", {}, `Colour: ${style.categories.title}`),
    element("div", {}, ...entries().map(entry)),
    ...rest().map(hint),
    ...(canFindAll ? [element("button", { id: "find-all", onclick: handlers.onFindAll }, "Find them in the whole graph")] : []),
  ];
}

function gradient() {
  const { title, stops, low, high, logarithmic, missing } = style.gradient;
  const ramp = element("div", { className: "ramp" });
  ramp.style.background = `linear-gradient(to right, ${stops.join(", ")})`;
  return [
    element("h3", {}, `Colour: ${title}`),
    ramp,
    element("div", { className: "axis" }, ...[low, logarithmic ? "log scale" : "", high].map((tick) => element("small", {}, tick))),
    ...(missing ? [hint(`Grey: ${counted(missing, "node")} with no value.`)] : []),
  ];
}

const sizes = () => (style.sizes ? [`Size: ${style.sizes.title}, ${range(style.sizes)}`] : []);

function show() {
  const colours = style.gradient ? gradient() : style.categories?.entries.length ? categories() : [];
  byId("legend").replaceChildren(...colours, ...sizes().map(hint));
}

export function showLegend(given, givenHandlers) {
  [style, handlers, descriptions, spotlit] = [given, givenHandlers, new Map(), undefined];
  show();
}

export function describeLegend(found) {
  descriptions = new Map(found.map((description) => [description.value, description]));
  show();
}

// Returns the legend for a saved picture. A line has a text, and may have a colour, a gradient or be faint.
export function legendLines() {
  const faint = (text) => ({ text, faint: true });
  const lines = [];
  if (style.gradient) {
    const { title, stops, logarithmic } = style.gradient;
    lines.push({ text: `Colour: ${title}` }, { text: "", stops }, faint(range(style.gradient) + (logarithmic ? ", log scale" : "")));
  } else if (style.categories) {
    lines.push({ text: `Colour: ${style.categories.title}` });
    for (const { colour, heading, amount, about } of entries()) lines.push({ text: `${heading} · ${amount}`, colour }, ...about.map(faint));
    lines.push(...rest().map(faint));
  }
  return [...lines, ...sizes().map((text) => ({ text }))];
}
