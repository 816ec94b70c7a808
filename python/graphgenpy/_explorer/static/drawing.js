// The interactive drawing. Labels go on a canvas, so they cannot be markup.

import { byId } from "./dom.js";

const COLOURS = ["#4269d0", "#efb118", "#ff725c", "#6cc5b0", "#3ca951", "#ff8ab7", "#a463f2", "#97bbf5", "#9c6b4e"];
const OTHER_COLOUR = "#9498a0";
const LABELS = 24; // more appear on zooming in
const MARGIN = 40; // a selected node nearer to the border than this is brought to the centre
const LONGEST_LABEL = 26;

const OPTIONS = {
  nodes: { shape: "dot", borderWidth: 1, borderWidthSelected: 3 },
  edges: { smooth: false, selectionWidth: 1, hoverWidth: 1, color: { color: "#a9b3c2", highlight: "#4a5566", hover: "#2458c5" } },
  interaction: { hover: true, multiselect: true },
  layout: { randomSeed: 1, improvedLayout: false },
  physics: {
    solver: "forceAtlas2Based",
    forceAtlas2Based: { gravitationalConstant: -60, centralGravity: 0.015, springLength: 70, springConstant: 0.05 },
    stabilization: { iterations: 250, fit: false },
  },
};

const shortened = (text) => (text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL - 1)}…` : text);

export class Drawing {
  shown = new Map(); // by row
  #nodes = new vis.DataSet();
  #edges = new vis.DataSet();
  #network = new vis.Network(byId("drawing"), { nodes: this.#nodes, edges: this.#edges }, OPTIONS);
  #colours = new Map();
  #hovered;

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
    byId("colour").onchange = byId("size").onchange = () => this.#restyle(true);
    byId("graph").addEventListener("open", () => this.#network.setSize("100%", "100%"));
  }

  // Shows a picture. With a focus, the nodes already there stay in place and new ones start beside it.
  async show(picture, directed, focus) {
    const fresh = focus === undefined;
    byId("drawing").setAttribute("aria-busy", true);
    if (fresh) this.#nodes.clear();
    const placed = this.#network.getPositions();
    const centre = placed[focus] ?? { x: 0, y: 0 };
    const near = (i) => ({ x: centre.x + 60 * Math.cos(i), y: centre.y + 60 * Math.sin(i) });
    this.shown = new Map(picture.nodes.map((node) => [node.row, node]));
    this.#nodes.update(picture.nodes.map(({ row }, i) => (row in placed ? { id: row, fixed: true } : { id: row, ...(fresh ? {} : near(i)) })));
    this.#setEdges(picture.edges, directed);
    this.#restyle(fresh);
    await this.#settle();
    this.#nodes.update(this.#nodes.getIds().map((id) => ({ id, fixed: false })));
    if (fresh) this.#network.fit({ maxZoomLevel: 1.2 });
    else this.select(focus);
    byId("drawing").setAttribute("aria-busy", false);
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

  #setEdges(edges, directed) {
    const heaviest = Math.max(...edges.map(([, , weight]) => weight));
    const uniform = edges.every(([, , weight]) => weight === heaviest);
    const width = (weight) => (uniform ? 1.6 : 1 + 3 * (weight / heaviest));
    const arrows = { to: { enabled: directed, scaleFactor: 0.5 } };
    this.#edges.clear();
    this.#edges.add(edges.map(([from, to, weight]) => ({ from, to, arrows, width: width(weight) })));
  }

  #settle() {
    if (!this.shown.size) return Promise.resolve();
    return new Promise((resolve) => {
      this.#network.once("stabilizationIterationsDone", () => {
        this.#network.setOptions({ physics: { enabled: false } });
        resolve();
      });
      this.#network.setOptions({ physics: { enabled: true } });
      this.#network.stabilize();
    });
  }

  // The groups with most nodes on screen get the colours, and keep them while the drawing grows.
  #restyle(recolour) {
    const nodes = [...this.shown.values()];
    const [colourBy, sizeBy] = [byId("colour").value, byId("size").value];
    if (recolour) this.#colours.clear();
    const groups = [...Map.groupBy(nodes, (node) => node[colourBy])].sort((a, b) => b[1].length - a[1].length);
    for (const [group] of groups) {
      if (!this.#colours.has(group)) this.#colours.set(group, COLOURS[this.#colours.size] ?? OTHER_COLOUR);
    }
    const largest = Math.max(...nodes.map((node) => node[sizeBy]));
    this.#nodes.update(nodes.map((node) => {
      const background = this.#colours.get(node[colourBy]);
      const marked = { background, border: "#1c2430" };
      const size = largest > 0 ? 4 + 18 * Math.sqrt(node[sizeBy] / largest) : 12;
      return { id: node.row, size, color: { background, border: "#fff", highlight: marked, hover: marked } };
    }));
  }

  // The library scales labels with the zoom and lets them overlap. These keep one size, and the higher rank wins.
  #drawLabels(context) {
    const scale = this.#network.getScale();
    const places = this.#network.getPositions();
    const chosen = [this.#hovered, ...this.#network.getSelectedNodes()].map((row) => this.shown.get(row));
    const ranked = [...this.shown.values()].sort((a, b) => b.rank - a.rank);
    const [height, boxes] = [15 / scale, []];
    Object.assign(context, { font: `${12 / scale}px system-ui, sans-serif`, textAlign: "center", textBaseline: "top" });
    Object.assign(context, { lineWidth: 3 / scale, lineJoin: "round", strokeStyle: "#fff", fillStyle: "#1c2430" });
    for (const node of new Set([...chosen, ...ranked])) {
      if (!node || !places[node.row]) continue;
      if (boxes.length >= LABELS * Math.max(1, (2 * scale) ** 3)) break;
      const text = chosen.includes(node) ? node.label : shortened(node.label);
      const { x, y } = places[node.row];
      const box = { x, y: y + this.#nodes.get(node.row).size + 2 / scale, half: context.measureText(text).width / 2 };
      if (boxes.some((other) => Math.abs(other.x - x) < other.half + box.half && Math.abs(other.y - box.y) < height)) continue;
      boxes.push(box);
      context.strokeText(text, x, box.y);
      context.fillText(text, x, box.y);
    }
  }
}
