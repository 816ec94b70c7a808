// Draws tables and their references as SVG, which can be dragged and zoomed.

import { byId, counted, FONT, shape, shortened, textWidth } from "./dom.js";
import { layOut } from "./layers.js";

const MOST_TABLES_WITH_COLUMNS = 12;
const LONGEST_LINE = 28;
const [LINE_HEIGHT, PADDING, MARGIN] = [16, 7, 22];
const LARGEST_SCALE = 1.25;
const DRAG_PIXELS = 4; // a shorter movement is a click

function box(described, links, withColumns) {
  const linked = links.flatMap((link) => [
    ...(link.from === described.name ? link.columns : []),
    ...(link.to === described.name ? link.key : []),
  ]);
  const columns = withColumns ? [...new Set([...described.key, ...linked])].map((name) => `· ${name}`) : [];
  const rows = described.rows === null ? [] : [counted(described.rows, "row")];
  const lines = [described.name, ...rows, ...columns].map((line, i) => ({
    text: shortened(line, LONGEST_LINE),
    font: `${i ? "11.5px" : "600 13px"} ${FONT}`,
  }));
  const width = 2 * PADDING + Math.max(...lines.map(({ text, font }) => textWidth(text, font)));
  return { id: described.name, lines, width, height: PADDING + LINE_HEIGHT * lines.length };
}

function drawBox({ id, lines, x, y, width, height }) {
  const line = ({ text, font }, i) => {
    const drawn = shape("text", { x: x + PADDING, y: y + LINE_HEIGHT * (i + 1) }, text);
    drawn.style.font = font;
    return drawn;
  };
  const frame = shape("rect", { x, y, width, height, rx: 6 });
  return shape("g", { class: "box", "data-table": id }, shape("title", {}, id), frame, ...lines.map(line));
}

// Several references from one table to another are one arrow.
function arrows(links) {
  const groups = Map.groupBy(links, ({ from, to }) => JSON.stringify([from, to]));
  return [...groups.values()].map((group) => ({
    from: group[0].from,
    to: group[0].to,
    declared: group.some((link) => link.declared),
    title: group.map((link) => `${link.from} (${link.columns.join(", ")}) → ${link.to}`).join("\n"),
  }));
}

function curve([first, ...rest]) {
  const step = ({ x, y }, i) => {
    const previous = rest[i - 1] ?? first;
    const middle = (previous.y + y) / 2;
    return `C${previous.x},${middle} ${x},${middle} ${x},${y}`;
  };
  return `M${first.x},${first.y} ${rest.map(step).join(" ")}`;
}

// The arrowhead is a shape of its own, since a marker would not take the colour of a chosen arrow.
function drawArrow({ declared, title, points }, { x, y, width, height }) {
  const [right, middle] = [x + width, y + height / 2];
  const loop = `M${right},${middle + 8} c18,0 18,-16 0,-16`;
  const tip = points?.at(-1);
  const back = tip && Math.sign(points[0].y - tip.y) * 8;
  const head = tip ? `M${tip.x},${tip.y} l4,${back} h-8 z` : `M${right},${middle - 8} l8,-3 l-2,8 z`;
  const line = shape("path", { class: declared ? "line" : "line inferred", d: points ? curve(points) : loop });
  return shape("g", { class: "arrow" }, shape("title", {}, title), line, shape("path", { class: "head", d: head }));
}

export class Diagram {
  #svg = shape("svg");
  #boxes;
  #arrows;
  #size;
  #frame; // the part of the diagram that is in sight

  constructor(tables, links, onChoose) {
    const place = byId("diagram");
    const boxes = tables.map((described) => box(described, links, tables.length <= MOST_TABLES_WITH_COLUMNS));
    this.#boxes = new Map(boxes.map((made) => [made.id, made]));
    this.#arrows = arrows(links).filter(({ from, to }) => this.#boxes.has(from) && this.#boxes.has(to));
    const between = this.#arrows.filter(({ from, to }) => from !== to);
    this.#size = layOut(boxes, between, place.clientWidth / place.clientHeight || 1);
    for (const arrow of this.#arrows) arrow.drawn = drawArrow(arrow, this.#boxes.get(arrow.from));
    for (const made of boxes) made.drawn = drawBox(made);
    this.#svg.append(...[...this.#arrows, ...boxes].map(({ drawn }) => drawn));
    place.replaceChildren(this.#svg);
    this.#listen(onChoose);
    this.fit();
  }

  fit() {
    const { clientWidth, clientHeight } = byId("diagram");
    const width = Math.max(this.#size.width + 2 * MARGIN, clientWidth / LARGEST_SCALE);
    const height = Math.max(this.#size.height + 2 * MARGIN, clientHeight / LARGEST_SCALE);
    this.#look({ x: (this.#size.width - width) / 2, y: (this.#size.height - height) / 2, width, height });
  }

  // Marks a table, its arrows and the tables at their other ends, and brings it into sight.
  mark(name) {
    const own = this.#arrows.filter(({ from, to }) => from === name || to === name);
    const near = new Set(own.flatMap(({ from, to }) => [from, to]));
    for (const arrow of this.#arrows) arrow.drawn.classList.toggle("chosen", own.includes(arrow));
    for (const { id, drawn } of this.#boxes.values()) {
      drawn.classList.toggle("chosen", id === name);
      drawn.classList.toggle("near", near.has(id));
    }
    this.#svg.querySelector(".box").before(...own.map(({ drawn }) => drawn)); // on top of the arrows that share a lane
    const { x, y } = this.#boxes.get(name);
    const frame = this.#frame;
    if (x > frame.x && y > frame.y && x < frame.x + frame.width && y < frame.y + frame.height) return;
    this.#look({ ...frame, x: x - frame.width / 2, y: y - frame.height / 2 });
  }

  #look(frame) {
    this.#frame = frame;
    this.#svg.setAttribute("viewBox", `${frame.x} ${frame.y} ${frame.width} ${frame.height}`);
  }

  #pointAt({ clientX, clientY }) {
    return new DOMPoint(clientX, clientY).matrixTransform(this.#svg.getScreenCTM().inverse());
  }

  #listen(onChoose) {
    let press;
    this.#svg.onpointerdown = (event) => {
      press = { event, point: this.#pointAt(event), dragged: false };
      this.#svg.setPointerCapture(event.pointerId);
    };
    this.#svg.onpointermove = (event) => {
      if (!press) return;
      press.dragged ||= Math.hypot(event.clientX - press.event.clientX, event.clientY - press.event.clientY) > DRAG_PIXELS;
      if (!press.dragged) return;
      const now = this.#pointAt(event);
      this.#look({ ...this.#frame, x: this.#frame.x + press.point.x - now.x, y: this.#frame.y + press.point.y - now.y });
    };
    this.#svg.onpointerup = () => {
      const clicked = press && !press.dragged && press.event.target.closest(".box");
      if (clicked) onChoose(clicked.dataset.table);
      press = undefined;
    };
    this.#svg.onpointercancel = () => (press = undefined);
    this.#svg.onwheel = (event) => {
      event.preventDefault();
      const factor = 1.0015 ** event.deltaY;
      const { x, y, width, height } = this.#frame;
      const fixed = this.#pointAt(event);
      const corner = { x: fixed.x + (x - fixed.x) * factor, y: fixed.y + (y - fixed.y) * factor };
      this.#look({ ...corner, width: width * factor, height: height * factor });
    };
  }
}
