// The degree histogram.

import { byId, count, counted, element, hint } from "./dom.js";

export function showHistogram({ bins, logarithmic }, isolated) {
  const note = isolated ? [hint(`Not shown: ${counted(isolated, "node")} with no edge.`)] : [];
  if (!bins.length) return byId("histogram").replaceChildren(...note);
  const tallest = Math.max(...bins.map(([, , nodes]) => nodes));
  const bar = ([first, last, nodes]) => {
    const fill = element("span");
    fill.style.height = nodes ? `max(1px, ${(100 * nodes) / tallest}%)` : 0;
    const range = first === last ? count(first) : `${count(first)} to ${count(last)}`;
    return element("div", { title: `Degree ${range}: ${counted(nodes, "node")}` }, fill);
  };
  const ticks = [count(bins[0][0]), logarithmic ? "degree (log scale)" : "degree", count(bins.at(-1)[1])];
  byId("histogram").replaceChildren(
    element("small", {}, `The tallest bar is ${counted(tallest, "node")}.`),
    element("div", { className: "bars" }, ...bins.map(bar)),
    element("div", { className: "axis" }, ...ticks.map((tick) => element("small", {}, tick))),
    ...note,
  );
}
