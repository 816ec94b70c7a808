// Starts the page, and takes a query from a suggestion or the editor to a plan and a graph.

import { byId, bytes, count, counted, element, enableTab, hint, item, notify, openTab, showFigures } from "./dom.js";
import * as editor from "./editor.js";
import { nodesToDraw, showGraph } from "./graph.js";
import { call, Cancelled, reporting } from "./jobs.js";
import { showSchema } from "./schema.js";
import { addWarnings, clearWarnings } from "./warnings.js";

let suggestions = [];

// Like `reporting`, but a fault in the query is shown in the editor.
const editing = (handler) => reporting(async (...args) => {
  notify("");
  editor.clearError();
  try {
    await handler(...args);
  } catch (error) {
    if (!("line" in error)) throw error;
    editor.showError(error);
  }
});

async function plan(request) {
  clearWarnings();
  const found = await call("plan", request, { label: "Planning", lane: "query" });
  addWarnings(found.warnings);
  showFigures("estimates", [
    [count(found.edges), "edges, estimated"],
    [bytes(found.condensed), "condensed, estimated"],
    [bytes(found.expanded), "expanded, estimated"],
  ]);
  byId("plan-text").textContent = found.text;
  enableTab("plan");
  return found;
}

// A step through a collection keeps the thinning, and a new query starts with all its edges.
async function extract(request, position, isStep = false) {
  const args = { ...request, position, nodes: nodesToDraw(), communities: "leiden" };
  const result = await call("extract", args, { label: "Making the graph", lane: "query", warn: addWarnings });
  const chosen = suggestions.find(({ query }) => query === request.query.trim());
  for (const suggestion of suggestions) suggestion.button.setAttribute("aria-current", suggestion === chosen);
  showCollection(request, result.collection);
  await showGraph(result, chosen?.title ?? "Your query", isStep);
}

function showCollection(request, collection) {
  byId("collection").hidden = !collection;
  if (!collection) return;
  const { key, position, known, all } = collection;
  byId("member").textContent = `${key} (${count(position + 1)} of ${count(known)}${all ? "" : " or more"})`;
  Object.assign(byId("previous"), { disabled: position === 0, onclick: editing(() => extract(request, position - 1, true)) });
  Object.assign(byId("next"), { disabled: position + 1 === known, onclick: editing(() => extract(request, position + 1, true)) });
}

const run = editing(async () => {
  const request = editor.request();
  await extract(request, (await plan(request)).collection ? 0 : null);
});

function suggestionButton({ title, query, nodes, edges, exact }) {
  const size = `${exact ? "" : "about "}${counted(nodes, "node")}, ${counted(edges, "edge")}`;
  const choose = () => {
    editor.setQuery(query);
    run();
  };
  return item(choose, title, element("small", {}, size));
}

const load = reporting(async () => {
  const list = byId("suggestions");
  list.replaceChildren(hint("Looking through the tables…"));
  try {
    const schema = await call("schema", {}, { label: "Reading the schema" });
    byId("source").textContent = schema.source;
    showSchema(schema);
    const found = await call("suggestions", {}, { label: "Looking for graphs" });
    suggestions = found.map((suggestion) => ({ ...suggestion, button: suggestionButton(suggestion) }));
    list.replaceChildren(...suggestions.map(({ button }) => button));
    if (!found.length) list.append(hint("No columns seem to link rows to each other. Write a query below."));
  } catch (error) {
    list.replaceChildren(item(load, `The search ${error instanceof Cancelled ? "was cancelled" : "failed"}. Try again`));
    throw error;
  }
});

byId("run").onclick = run;
byId("explain").onclick = editing(async () => {
  await plan(editor.request());
  openTab("plan");
});
openTab("schema");
load();
