// The schema as a diagram, and one table's columns beside it.

import { byId, counted, element, hint, table } from "./dom.js";

const MOST_TABLES_WITH_COLUMNS = 30;

const OPTIONS = {
  nodes: {
    shape: "box",
    margin: 10,
    font: { align: "left", size: 22, face: "system-ui, sans-serif", color: "#1c2430" },
    color: { background: "#f4f6f9", border: "#8a96a8", highlight: { background: "#e8effc", border: "#2458c5" } },
  },
  edges: { arrows: { to: { enabled: true, scaleFactor: 0.7 } }, width: 1.5, color: "#5d6878", smooth: false },
  layout: { randomSeed: 1 },
  physics: { barnesHut: { springLength: 150, gravitationalConstant: -9000, centralGravity: 0.8, avoidOverlap: 0.8 } },
};

function box(described, links, withColumns) {
  const linked = links.flatMap((link) => [
    ...(link.from === described.name ? link.columns : []),
    ...(link.to === described.name ? link.key : []),
  ]);
  const columns = withColumns ? [...new Set([...described.key, ...linked])].map((name) => `· ${name}`) : [];
  const rows = described.rows === null ? [] : [counted(described.rows, "row")];
  return { id: described.name, label: [described.name, ...rows, ...columns].join("\n") };
}

function showTable(described, links) {
  const column = ([name, type]) => {
    const notes = links
      .filter((link) => link.from === described.name && link.columns.includes(name))
      .map((link) => ` → ${link.to}${link.declared ? "" : " (inferred)"}`);
    return [name, type.toLowerCase() + (described.key.includes(name) ? ", key" : "") + notes.join("")];
  };
  byId("tables").value = described.name;
  byId("table").replaceChildren(hint("Its columns, in the order in which a query binds them."), table(described.columns.map(column)));
}

export function showSchema({ tables, links }) {
  if (!tables.length) return byId("table").replaceChildren(hint("This database has no tables."));
  const nodes = tables.map((described) => box(described, links, tables.length <= MOST_TABLES_WITH_COLUMNS));
  const edges = links.map((link) => ({ from: link.from, to: link.to, dashes: !link.declared }));
  const network = new vis.Network(byId("diagram"), { nodes, edges }, OPTIONS);
  network.once("stabilizationIterationsDone", () => network.setOptions({ physics: false }));
  const choose = (name) => {
    showTable(tables.find((described) => described.name === name), links);
    network.selectNodes([name]);
  };
  network.on("selectNode", (event) => choose(event.nodes[0]));
  byId("schema").addEventListener("open", () => (network.setSize("100%", "100%"), network.fit()));
  byId("tables").replaceChildren(...tables.map(({ name }) => element("option", { value: name }, name)));
  byId("tables").onchange = (event) => choose(event.target.value);
  choose(tables[0].name);
}
