// The Graph and Python tabs: an extracted graph's figures, and what can be asked about its nodes and edges.

import { byId, bytes, count, counted, element, enableTab, hint, idTag, item, notify, openTab, save, showFigures, table } from "./dom.js";
import { Drawing } from "./drawing.js";
import { showHistogram } from "./histogram.js";
import { call, cancel, reporting } from "./jobs.js";
import { describeLegend, legendLines, showLegend } from "./legend.js";
import { showListing } from "./listing.js";
import { savePicture } from "./saving.js";
import * as thinning from "./thinning.js";

let current; // what the action "extract" or "thin" returned
let steps; // the Python for the drawing, and for the last selection and download
let coloured = []; // the categories that have a colour, in the order of the palette

const ask = (action, args, label, lane) => call(action, { view: current.view, ...args }, { label, lane });

export const nodesToDraw = () => (byId("amount").validity.valid ? byId("amount").valueAsNumber : Number(byId("amount").defaultValue));

function remember(step, python) {
  steps[step] = python;
  byId("script").textContent = [current.python, steps.drawing, steps.selection, steps.download].filter(Boolean).join("\n");
}

function showHelp() {
  cancel("details");
  byId("details").replaceChildren(
    hint("Click a node for its properties, or an edge to see why it is there. Double-click a node to add its neighbours."),
  );
  remember("selection", "");
}

const showNode = reporting(async (row) => {
  const node = await ask("node", { row }, "Reading the node", "details");
  const community = drawing.shown.has(row) && node.degree ? [["Community", String(drawing.shown.get(row).community)]] : [];
  const facts = [["Degree", count(node.degree)], ["PageRank", `${node.score} (no. ${count(node.place)})`], ...community];
  const linked = drawing.neighbours(row).map((other) => element("option", { value: other.row }, other.label));
  const why = element("select", { id: "why", ariaLabel: "Why is it linked to", onchange: () => showPair(row, Number(why.value)) });
  why.append(element("option", {}, "Why is it linked to…"), ...linked);
  byId("details").replaceChildren(
    element("h3", {}, node.label),
    table([["Id", element("code", {}, node.id)], ...node.properties, ...facts]),
    element("div", { className: "row" }, ...(node.degree ? [element("button", { id: "grow", onclick: () => grow(row) }, "Add neighbours"), why] : [])),
  );
  byId("details").scrollIntoView({ block: "nearest" });
  remember("selection", node.python);
});

const showPair = reporting(async (first, second) => {
  const link = await ask("why", { source: first, target: second }, "Asking the database", "details");
  const [source, target] = link.ends.map((row) => drawing.shown.get(row).label);
  const shared = `They share ${link.shared}${link.count > link.reasons.length ? ", among them" : ""}:`;
  const unlinked = `There is no edge between them${current.summary.unthinned === null ? "" : " after thinning"}.`;
  const nothingShared = link.linked ? "One row of a table links them directly." : unlinked;
  byId("details").replaceChildren(
    element("h3", {}, `${source} ${current.summary.directed && link.linked ? "→" : "and"} ${target}`),
    table(link.properties),
    hint(link.count ? shared : nothingShared),
    element("ul", {}, ...link.reasons.map((reason) => element("li", {}, reason))),
  );
  byId("details").scrollIntoView({ block: "nearest" });
  remember("selection", link.python);
});

const grow = reporting(async (row) => {
  const before = drawing.shown.size;
  const picture = await ask("grow", { row, shown: [...drawing.shown.keys()], nodes: nodesToDraw() }, "Finding neighbours", "picture");
  const rest = picture.hidden ? `${counted(picture.hidden, "more neighbour")} can be added.` : "All its neighbours are drawn.";
  await draw(picture, row);
  await showNode(row);
  byId("details").append(hint(`Added ${counted(picture.nodes.length - before, "node")}. ${rest}`));
});

const drawing = new Drawing({ onNode: showNode, onPair: showPair, onGrow: grow, onNothing: showHelp });

function caption(picture) {
  const { nodes, edges, communities, unthinned } = current.summary;
  const [shownNodes, shownEdges] = [picture.nodes.length, picture.edges.length];
  if (!nodes) return "The graph is empty: no rows match the query.";
  if (!edges && unthinned) return `The thinning keeps no edge. Loosen it, or try another way. Drawn: ${counted(shownNodes, "node")}.`;
  const graph = unthinned === null ? "graph" : "thinned graph";
  if (shownNodes === nodes && shownEdges === edges) return `The whole ${graph}: ${counted(nodes, "node")} and ${counted(edges, "edge")}.`;
  const which = shownNodes === nodes ? `all ${count(nodes)} nodes` : `${count(shownNodes)} of ${count(nodes)} nodes, around the most central`;
  const among = shownEdges < picture.among ? `${count(shownEdges)} (each node's strongest) of the` : "all";
  const colours = communities ? "" : " Communities are those of the sample.";
  return `A sample: ${which}, and ${among} ${counted(picture.among, "edge")} among them.${colours}`;
}

const styleChoice = () => ({ colour: byId("colour").value, size: byId("size").value });

// Asks again if a menu was changed in the meantime.
async function askStyle(shown, lane) {
  const choice = styleChoice();
  const style = await ask("style", { shown, ...choice, kept: coloured }, "Colouring", lane);
  return JSON.stringify(choice) === JSON.stringify(styleChoice()) ? style : askStyle(shown, lane);
}

const describe = reporting(async (shown) => describeLegend(await ask("describe", { shown }, "Describing the communities")));

function explain(style, shown) {
  cancel("describe");
  const entries = style.categories?.entries ?? [];
  coloured = [...new Set([...coloured, ...entries.map(({ value }) => value)])].filter((value) => value !== null);
  const onSpotlight = (value) => drawing.spotlight(value === undefined ? undefined : shown.filter((_, i) => style.categories.of[i] === value));
  showLegend(style, { onSpotlight, onFindAll: current.summary.communities ? undefined : () => thin(true) });
  remember("drawing", style.python);
  if (style.categories?.key === "community" && shown.length) describe(shown);
}

// While the drawing grows around a focus, its categories keep their colours.
async function draw(picture, focus) {
  const shown = picture.nodes.map(({ row }) => row);
  if (focus === undefined) coloured = [];
  const style = await askStyle(shown, "picture");
  cancel("style");
  byId("sample").textContent = caption(picture);
  explain(style, shown);
  await drawing.show(picture, style, current.summary.directed, focus);
}

function goTo(row) {
  byId("matches").hidden = true;
  if (byId("graph").hidden) openTab("graph");
  if (!drawing.shown.has(row)) return grow(row);
  drawing.select(row);
  return showNode(row);
}

const mention = (node, ...more) => item(() => goTo(node.row), element("span", {}, node.label, " ", idTag(node)), ...more);

// Fills a menu with columns. It keeps its choice if the new graph has that column.
function offer(id, columns, otherwise) {
  const menu = byId(id);
  const chosen = menu.options.length ? menu.value : otherwise;
  const option = ({ key, title }) => element("option", { value: key }, title);
  const isProperty = ({ key }) => key.startsWith("property:");
  const properties = columns.filter(isProperty).map(option);
  menu.replaceChildren(...columns.filter((column) => !isProperty(column)).map(option), option({ key: "", title: "none" }));
  if (properties.length) menu.append(element("optgroup", { label: "Properties" }, ...properties));
  menu.value = [...menu.options].some(({ value }) => value === chosen) ? chosen : otherwise;
}

function showView(result) {
  cancel("details", "picture", "style", "describe", "search");
  [current, steps] = [result, {}];
  const { summary, picture } = result;
  const edges = summary.directed ? "directed edges" : "edges";
  showFigures("figures", [
    [count(summary.nodes), "nodes"],
    [count(summary.edges), summary.unthinned === null ? edges : `${edges}, thinned from ${count(summary.unthinned)}`],
    [bytes(summary.bytes), summary.condensed ? "in memory, condensed" : "in memory, expanded"],
    ...(summary.condensed ? [[bytes(summary.expanded), "if it were expanded"]] : []),
  ]);
  byId("top").replaceChildren(...summary.top.map((node) => mention(node, element("span", { className: "score" }, node.score))));
  showHistogram(summary.histogram, summary.isolated);
  showListing(ask, goTo);
  byId("search").value = "";
  byId("matches").hidden = true;
  showHelp();
  drawing.clear(); // its rows are those of another graph
  for (const id of ["legend", "sample"]) byId(id).replaceChildren();
  return draw(picture);
}

export async function showGraph(result, title, keepThinning) {
  cancel("thin");
  const { columns } = result.summary;
  const typed = columns.some(({ key }) => key === "type");
  offer("colour", columns, "community");
  offer("size", columns.filter(({ numeric }) => numeric), "rank");
  if (typed && !keepThinning) byId("colour").value = "type";
  const method = keepThinning ? thinning.request().method : null;
  thinning.prepare(result.summary, keepThinning);
  byId("title").textContent = title;
  enableTab("python");
  enableTab("nodes");
  openTab("graph");
  const drawn = showView(result);
  const thinsAgain = method && thinning.choose(method);
  await Promise.all([drawn, thinsAgain && thin()]);
}

// If the thinning fails or is cancelled, its controls go back to what is on screen.
const thin = reporting(async (unlimited = false) => {
  notify("");
  const request = { ...thinning.request(), nodes: nodesToDraw(), unlimited };
  await showView(await thinning.attempt(() => ask("thin", request, unlimited ? "Finding communities" : "Thinning")));
});

thinning.onChange(() => thin());

const redraw = reporting(async () => {
  notify("");
  showHelp();
  await draw(await ask("picture", { nodes: nodesToDraw() }, "Choosing the nodes"));
});

byId("reset").onclick = redraw;
byId("amount").onchange = ({ target }) => target.reportValidity() && redraw();

byId("colour").onchange = byId("size").onchange = reporting(async ({ target }) => {
  const shown = [...drawing.shown.keys()];
  if (target.id === "colour") coloured = [];
  const style = await askStyle(shown, "style");
  drawing.restyle(style);
  explain(style, shown);
});

for (const format of ["png", "svg"]) {
  byId(`save-${format}`).onclick = reporting(() => {
    if (!drawing.shown.size) throw new Error("There is no picture to save.");
    const title = [byId("title").textContent, byId("collection").hidden ? "" : byId("member").textContent].filter(Boolean).join(": ");
    const notes = [byId("sample").textContent, thinning.inWords()].filter(Boolean);
    return savePicture(format, drawing.scene(), { title, notes, legend: legendLines() });
  });
}

byId("search").oninput = reporting(async ({ target }) => {
  cancel("search");
  byId("matches").hidden = true;
  if (!target.value.trim()) return;
  const found = await ask("search", { words: target.value }, "Searching");
  byId("matches").replaceChildren(...(found.length ? found.map((node) => mention(node)) : [hint("No node has that in its name or id.")]));
  byId("matches").hidden = false;
});

byId("search").onkeydown = ({ key }) => {
  if (key === "Enter" && !byId("matches").hidden) byId("matches").querySelector("button")?.click();
};

document.addEventListener("click", ({ target }) => {
  if (!byId("finder").contains(target)) byId("matches").hidden = true;
});

byId("download").onclick = reporting(async () => {
  const shown = byId("scope").value === "drawn" ? [...drawing.shown.keys()] : null;
  const file = await ask("download", { format: byId("format").value, shown }, "Writing the file");
  save(file.url);
  if (!shown && !current.summary.communities) notify("The file has no communities, since they were found only in the sample. The legend has a button to find them all.");
  remember("download", file.python);
});

byId("copy").onclick = reporting(async () => {
  getSelection().selectAllChildren(byId("script"));
  await navigator.clipboard?.writeText(byId("script").textContent);
});
