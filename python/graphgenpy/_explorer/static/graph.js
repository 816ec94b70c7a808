// The Graph and Python tabs: an extracted graph's figures, and what can be asked about its nodes and edges.

import { byId, bytes, count, counted, element, enableTab, hint, item, notify, openTab, showFigures, table } from "./dom.js";
import { Drawing } from "./drawing.js";
import { showHistogram } from "./histogram.js";
import { call, cancel, reporting } from "./jobs.js";

let current; // what the action "extract" returned
let steps; // the Python for the last selection and download

const ask = (action, args, label, lane) => call(action, { view: current.view, ...args }, { label, lane });

function remember(step, python) {
  steps[step] = python;
  byId("script").textContent = [current.python, steps.selection, steps.download].filter(Boolean).join("\n");
}

function showHelp() {
  cancel("details");
  byId("details").replaceChildren(
    hint("Click a node for its properties, or an edge to see why it is there. Double-click a node to add its neighbours. Scroll to zoom."),
  );
  remember("selection", "");
}

const showNode = reporting(async (row) => {
  const node = await ask("node", { row }, "Reading the node", "details");
  const facts = [["Degree", count(node.degree)], ["PageRank", `${node.rank.toPrecision(3)} (no. ${count(node.place)})`]];
  const linked = drawing.neighbours(row).map((other) => element("option", { value: other.row }, other.label));
  const why = element("select", { id: "why", ariaLabel: "Why is it linked to", onchange: () => showPair(row, Number(why.value)) });
  why.append(element("option", {}, "Why is it linked to…"), ...linked);
  byId("details").replaceChildren(
    element("h3", {}, node.label),
    table([["Id", node.id], ...node.properties, ...facts]),
    element("div", { className: "row" }, ...(node.degree ? [element("button", { id: "grow", onclick: () => grow(row) }, "Add neighbours"), why] : [])),
  );
  remember("selection", node.python);
});

const showPair = reporting(async (first, second) => {
  const link = await ask("why", { source: first, target: second }, "Asking the database", "details");
  const [source, target] = link.ends.map((row) => drawing.shown.get(row).label);
  const shared = `They share ${link.shared}${link.count > link.reasons.length ? ", among them" : ""}:`;
  byId("details").replaceChildren(
    element("h3", {}, `${source} ${current.summary.directed && link.linked ? "→" : "and"} ${target}`),
    table(link.properties),
    hint(link.count ? shared : link.linked ? "One row of a table links them directly." : "There is no edge between them."),
    element("ul", {}, ...link.reasons.map((reason) => element("li", {}, reason))),
  );
  remember("selection", link.python);
});

const grow = reporting(async (row) => {
  const before = drawing.shown.size;
  const picture = await ask("grow", { row, shown: [...drawing.shown.keys()] }, "Finding neighbours");
  const rest = picture.hidden ? `${counted(picture.hidden, "more neighbour")} can be added.` : "All its neighbours are drawn.";
  await draw(picture, row);
  await showNode(row);
  byId("details").append(hint(`Added ${counted(picture.nodes.length - before, "node")}. ${rest}`));
});

const drawing = new Drawing({ onNode: showNode, onPair: showPair, onGrow: grow, onNothing: showHelp });

function caption(picture) {
  const { nodes, edges, communities } = current.summary;
  const [shownNodes, shownEdges] = [picture.nodes.length, picture.edges.length];
  if (!nodes) return "The graph is empty: no rows match the query.";
  if (shownNodes === nodes && shownEdges === edges) return `The whole graph: ${counted(nodes, "node")} and ${counted(edges, "edge")}.`;
  const which = shownNodes === nodes ? `all ${count(nodes)} nodes` : `${count(shownNodes)} of ${count(nodes)} nodes, around the most central`;
  const among = shownEdges < picture.among ? `${count(shownEdges)} (each node's strongest) of the` : "all";
  const colours = communities ? "" : " Communities are those of the sample.";
  return `A sample: ${which}, and ${among} ${counted(picture.among, "edge")} among them.${colours}`;
}

function draw(picture, focus) {
  byId("sample").textContent = caption(picture);
  return drawing.show(picture, current.summary.directed, focus);
}

function goTo(row) {
  byId("matches").hidden = true;
  if (!drawing.shown.has(row)) return grow(row);
  drawing.select(row);
  return showNode(row);
}

const mention = ({ row, label, id }) => item(() => goTo(row), label, " ", element("small", {}, id === label ? "" : id));

export function showGraph(result, title) {
  cancel("details", "grow", "search");
  [current, steps] = [result, {}];
  const { summary, picture } = result;
  byId("title").textContent = title;
  showFigures("figures", [
    [count(summary.nodes), "nodes"],
    [count(summary.edges), summary.directed ? "directed edges" : "edges"],
    [bytes(summary.bytes), summary.condensed ? "in memory, condensed" : "in memory, expanded"],
    ...(summary.condensed ? [[bytes(summary.expanded), "if it were expanded"]] : []),
  ]);
  byId("top").replaceChildren(...summary.top.map(mention));
  showHistogram(summary.histogram, summary.isolated);
  const typed = picture.nodes.some((node) => node.type);
  byId("colour").querySelector("[value=type]").disabled = !typed;
  if (typed || byId("colour").value === "type") byId("colour").value = typed ? "type" : "community";
  byId("search").value = "";
  byId("matches").hidden = true;
  showHelp();
  enableTab("python");
  openTab("graph");
  return draw(picture);
}

byId("reset").onclick = () => (notify(""), showHelp(), draw(current.picture));

byId("search").oninput = reporting(async ({ target }) => {
  cancel("search");
  byId("matches").hidden = true;
  if (!target.value.trim()) return;
  const found = await ask("search", { words: target.value }, "Searching");
  byId("matches").replaceChildren(...(found.length ? found.map(mention) : [hint("No node has that in its name or id.")]));
  byId("matches").hidden = false;
});

byId("search").onkeydown = ({ key }) => {
  if (key === "Enter" && !byId("matches").hidden) byId("matches").querySelector("button")?.click();
};

document.addEventListener("click", ({ target }) => {
  if (!byId("finder").contains(target)) byId("matches").hidden = true;
});

byId("download").onclick = reporting(async () => {
  const file = await ask("download", { format: byId("format").value }, "Writing the file");
  element("a", { href: file.url, download: "" }).click();
  remember("download", file.python);
});

byId("copy").onclick = reporting(async () => {
  getSelection().selectAllChildren(byId("script"));
  await navigator.clipboard?.writeText(byId("script").textContent);
});
