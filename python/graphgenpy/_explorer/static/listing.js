// The Nodes tab: a table of all the graph's nodes. The server sorts and filters it, and sends one page at a time.

import { byId, count, counted, element, save } from "./dom.js";
import { cancel, reporting } from "./jobs.js";

let ask; // calls an action on the current graph
let onChoose;
let order;
let isStale = true;

const request = () => ({ ...order, words: byId("filter").value });

// Amounts start with the highest, and everything else with the first.
function heading({ key, title, numeric }) {
  const isSorted = key === order.sort;
  const onclick = () => load(0, { sort: key, descending: isSorted ? !order.descending : numeric });
  const cell = element("th", { className: numeric ? "number" : "" }, element("button", { onclick }, title));
  if (isSorted) cell.ariaSort = order.descending ? "descending" : "ascending";
  return cell;
}

function line({ row, cells }, columns) {
  const cell = (text, i) => element("td", { className: columns[i].key === "id" ? "id" : columns[i].numeric ? "number" : "" }, text);
  const onkeydown = ({ key }) => key === "Enter" && onChoose(row);
  return element("tr", { tabIndex: 0, onclick: () => onChoose(row), onkeydown }, ...cells.map(cell));
}

const load = reporting(async (start, wanted = order) => {
  const { columns, rows, total, step } = await ask("table", { ...request(), ...wanted, start }, "Sorting the nodes");
  [order, isStale] = [wanted, false];
  const head = element("thead", {}, element("tr", {}, ...columns.map(heading)));
  byId("listing").replaceChildren(element("table", {}, head, element("tbody", {}, ...rows.map((row) => line(row, columns)))));
  byId("listing").scrollTop = 0;
  const listed = `${count(start + 1)} to ${count(start + rows.length)} of ${counted(total, "node")}. Click one to see it in the drawing.`;
  byId("listed").textContent = total ? listed : "No node matches.";
  Object.assign(byId("earlier"), { disabled: start === 0, onclick: () => load(start - step) });
  Object.assign(byId("later"), { disabled: start + step >= total, onclick: () => load(start + step) });
});

// Nothing is fetched until the tab is opened.
export function showListing(givenAsk, givenOnChoose) {
  cancel("table");
  [ask, onChoose, order, isStale] = [givenAsk, givenOnChoose, { sort: "rank", descending: true }, true];
  byId("filter").value = "";
  byId("listing").replaceChildren();
  if (!byId("nodes").hidden) load(0);
}

byId("nodes").addEventListener("open", () => isStale && load(0));
byId("filter").oninput = () => load(0);
byId("download-table").onclick = reporting(async () => save((await ask("download_table", request(), "Writing the table")).url));
