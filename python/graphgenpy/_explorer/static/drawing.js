// The interactive drawing. Labels go on a canvas, so they cannot be markup.

import { byId, FONT, shortened, textWidth } from "./dom.js";

const LABELS = 24; // more appear on zooming in
const MARGIN = 40; // a selected node nearer to the border than this is brought to the centre
const LONGEST_LABEL = 26;
const DIMMED = "#e9ecf1";
const SPACING = 25; // between the places at which nodes start

const OPTIONS = {
  nodes: { shape: "dot", borderWidth: 1, borderWidthSelected: 3 },
  edges: { smooth: false, selectionWidth: 1, hoverWidth: 1, color: { color: "rgba(128, 140, 160, 0.7)", highlight: "#4a5566", hover: "#2458c5" } },
  interaction: { hover: true, multiselect: true },
  layout: { randomSeed: 1, improvedLayout: false },
  physics: {
    solver: "forceAtlas2Based",
    forceAtlas2Based: { gravitationalConstant: -60, centralGravity: 0.015, springLength: 70, springConstant: 0.05 },
    stabilization: { fit: false, updateInterval: 5 },
  },
};

// A large picture gets fewer steps of the simulation, which is enough because its communities start apart.
const iterations = (nodes) => Math.round(Math.min(250, Math.max(40, 60_000 / nodes)));

// The most central node of each community comes before the second of any, so that every community gets labels.
function labelOrder(nodes) {
  const ranked = nodes.toSorted((a, b) => b.rank - a.rank);
  const places = new Map();
  for (const members of Map.groupBy(ranked, (node) => node.community).values()) {
    members.forEach((node, i) => places.set(node, members.length > 2 ? i : Math.max(i, 5)));
  }
  return ranked.sort((a, b) => places.get(a) - places.get(b));
}

export class Drawing {
  shown = new Map(); // by row
  #nodes = new vis.DataSet();
  #edges = new vis.DataSet();
  #network = new vis.Network(byId("drawing"), { nodes: this.#nodes, edges: this.#edges }, OPTIONS);
  #looks = new Map(); // each node's colour and radius, by row
  #labelOrder = [];
  #enlargement = 1;
  #spotlit; // the rows that stand out, if some do
  #hovered;
  #shows = 0; // counts the calls of `show`, so that one can tell that a later one has replaced it

  constructor({ onNode, onPair, onGrow, onNothing }) {
    this.#network.on("click", ({ nodes, edges }) => {
      const edge = edges.length === 1 && this.#edges.get(edges[0]);
      if (nodes.length === 2) onPair(...nodes);
      else if (nodes.length) onNode(nodes.at(-1));
      else if (edge) onPair(edge.from, edge.to);
      else onNothing();
    });
    this.#network.on("doubleClick", ({ nodes }) => nodes.length && onGrow(nodes[0]));
    this.#network.on("hoverNode", ({ node }) => (this.#hovered = node));
    this.#network.on("blurNode", () => (this.#hovered = undefined));
    this.#network.on("afterDrawing", (context) => this.#drawLabels(context));
    byId("graph").addEventListener("open", () => this.#network.setSize("100%", "100%"));
  }

  clear() {
    this.#shows++;
    this.#network.setOptions({ physics: { enabled: false } });
    this.#network.unselectAll();
    this.#edges.clear();
    this.#nodes.clear();
    this.shown = new Map();
    this.#looks = new Map();
    this.#labelOrder = [];
    this.#enlargement = 1;
  }

  // Shows a picture. With a focus, the nodes already there stay in place and new ones start beside it.
  async show(picture, style, directed, focus) {
    const fresh = focus === undefined;
    if (fresh) this.clear();
    const turn = ++this.#shows;
    byId("drawing").setAttribute("aria-busy", true);
    this.#edges.clear();
    const placed = this.#network.getPositions();
    const beside = ({ x, y }, i) => ({ x: x + 60 * Math.cos(i), y: y + 60 * Math.sin(i) });
    const place = ({ start }, i) => (fresh ? { x: SPACING * start.x, y: SPACING * start.y } : beside(placed[focus] ?? { x: 0, y: 0 }, i));
    this.shown = new Map(picture.nodes.map((node) => [node.row, node]));
    this.#labelOrder = labelOrder(picture.nodes);
    this.#nodes.update(picture.nodes.map((node, i) => ({ id: node.row, ...(node.row in placed ? { fixed: true } : place(node, i)) })));
    this.restyle(style);
    this.#addEdges(picture.edges, directed);
    await this.#settle();
    if (turn !== this.#shows) return;
    this.#network.setOptions({ physics: { enabled: false } });
    if (fresh) this.#fit();
    else this.select(focus);
    this.#nodes.update(this.#nodes.getIds().map((id) => ({ id, fixed: false })));
    byId("drawing").setAttribute("aria-busy", false);
  }

  // Takes a colour and a radius for each node, in the order of the picture.
  restyle({ colours, radii }) {
    this.#looks = new Map([...this.shown.keys()].map((row, i) => [row, { colour: colours[i], radius: radii[i] }]));
    this.spotlight();
  }

  // Dims every node but the given ones. Without any, it dims none.
  spotlight(rows) {
    this.#spotlit = rows && new Set(rows);
    this.#paint();
  }

  select(row) {
    this.#network.selectNodes([row]);
    const { x, y } = this.#network.canvasToDOM(this.#network.getPosition(row));
    const { clientWidth, clientHeight } = byId("drawing");
    if (Math.min(x, y, clientWidth - x, clientHeight - y) > MARGIN) return;
    this.#network.focus(row, { scale: this.#network.getScale(), animation: { duration: 300 }, locked: false });
  }

  neighbours(row) {
    return this.#network.getConnectedNodes(row).map((other) => this.shown.get(other));
  }

  // Returns what is in sight, in the pixels of the page, for saving.
  scene() {
    const scale = this.#network.getScale();
    const places = this.#network.getPositions();
    const node = ({ id, size, color }) => [id, { ...this.#network.canvasToDOM(places[id]), radius: size * scale, colour: color.background }];
    const nodes = new Map(this.#nodes.map(node));
    const edge = ({ from, to, width, arrows }) => ({
      from: nodes.get(from),
      to: nodes.get(to),
      width: Math.max(width * scale, 0.6),
      directed: arrows.to.enabled,
    });
    const { clientWidth: width, clientHeight: height } = byId("drawing");
    return { width, height, nodes: [...nodes.values()], edges: this.#edges.map(edge), labels: this.#labels() };
  }

  #addEdges(edges, directed) {
    const heaviest = edges.reduce((most, [, , weight]) => Math.max(most, weight), 0);
    const uniform = edges.every(([, , weight]) => weight === heaviest);
    const width = (weight) => (uniform ? 1.6 : 1 + 3 * (weight / heaviest));
    const arrows = { to: { enabled: directed, scaleFactor: 0.4 } };
    this.#edges.add(edges.map(([from, to, weight]) => ({ from, to, arrows, width: width(weight) })));
  }

  #settle() {
    if (!this.shown.size) return Promise.resolve();
    return new Promise((resolve) => {
      this.#network.once("stabilizationIterationsDone", resolve);
      this.#network.setOptions({ physics: { enabled: true } });
      this.#network.stabilize(iterations(this.shown.size));
    });
  }

  // The nodes of a wide picture are enlarged, or they would be specks once the whole of it is in sight.
  #fit() {
    this.#network.fit({ maxZoomLevel: 1.2 });
    const pixelsPerUnit = 0.42 * Math.min(1, (150 / this.shown.size) ** 0.25);
    this.#enlargement = Math.min(Math.max(1, pixelsPerUnit / this.#network.getScale()), 4);
    this.#paint();
  }

  #paint() {
    this.#nodes.update([...this.#looks].map(([row, { colour, radius }]) => {
      const background = this.#isLit(row) ? colour : DIMMED;
      const marked = { background, border: "#1c2430" };
      return { id: row, size: radius * this.#enlargement, color: { background, border: "#fff", highlight: marked, hover: marked } };
    }));
  }

  #isLit(row) {
    return !this.#spotlit || this.#spotlit.has(row);
  }

  // The library scales labels with the zoom and lets them overlap. These keep one size, and the first in order wins.
  // Each is the middle of its top edge, in the pixels of the page.
  #labels() {
    const scale = this.#network.getScale();
    const places = this.#network.getPositions();
    const { clientWidth, clientHeight } = byId("drawing");
    const chosen = [this.#hovered, ...this.#network.getSelectedNodes()].map((row) => this.shown.get(row));
    const labels = [];
    for (const node of new Set([...chosen, ...this.#labelOrder.filter(({ row }) => this.#isLit(row))])) {
      if (!node || !places[node.row]) continue;
      if (labels.length >= LABELS * Math.max(1, (2 * scale) ** 3)) break;
      const { x, y } = this.#network.canvasToDOM(places[node.row]);
      if (x < 0 || y < 0 || x > clientWidth || y > clientHeight) continue;
      const text = chosen.includes(node) ? node.label : shortened(node.label, LONGEST_LABEL);
      const half = textWidth(text, `12px ${FONT}`) / 2 + 3;
      const label = { text, half, x: Math.max(half, Math.min(x, clientWidth - half)), y: y + this.#nodes.get(node.row).size * scale + 2 };
      if (!labels.some((other) => Math.abs(other.x - label.x) < other.half + half && Math.abs(other.y - label.y) < 15)) labels.push(label);
    }
    return labels;
  }

  #drawLabels(context) {
    const scale = this.#network.getScale();
    Object.assign(context, { font: `${12 / scale}px ${FONT}`, textAlign: "center", textBaseline: "top" });
    Object.assign(context, { lineWidth: 3 / scale, lineJoin: "round", strokeStyle: "#fff", fillStyle: "#1c2430" });
    for (const label of this.#labels()) {
      const { x, y } = this.#network.DOMtoCanvas(label);
      context.strokeText(label.text, x, y);
      context.fillText(label.text, x, y);
    }
  }
}
