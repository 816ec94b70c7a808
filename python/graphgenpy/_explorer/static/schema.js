// The schema as a diagram, and one table's columns beside it.

import { Diagram } from "./diagram.js";
import { byId, element, hint, table } from "./dom.js";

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
  const choose = (name) => {
    showTable(tables.find((described) => described.name === name), links);
    diagram.mark(name);
  };
  const diagram = new Diagram(tables, links, choose);
  byId("fit").onclick = () => diagram.fit();
  byId("tables").replaceChildren(...tables.map(({ name }) => element("option", { value: name }, name)));
  byId("tables").onchange = (event) => choose(event.target.value);
  choose(tables[0].name);
}
