// Saves the drawing as it is on screen, with its title and legend. The PNG is a rendering of the SVG.

import { element, FONT, save, shape, textWidth } from "./dom.js";

const [INK, FAINT, EDGE] = ["#1c2430", "#5d6878", "#a9b3c2"];
const [MARGIN, TITLE_HEIGHT, LINE_HEIGHT, LEGEND_WIDTH] = [16, 44, 17, 320];
const PNG_SCALE = 2;

// XML has no way to hold these characters.
const legal = (text) => text.toWellFormed().replace(/[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/g, "\ufffd");

const rounded = (number) => Math.round(number * 10) / 10;

const words = (text, x, y, attributes) => shape("text", { x: rounded(x), y: rounded(y), ...attributes }, legal(text));

function fitted(text, width, font = `12px ${FONT}`) {
  if (textWidth(text, font) <= width) return text;
  const characters = [...text].slice(0, width);
  while (textWidth(`${characters.join("")}…`, font) > width) characters.pop();
  return `${characters.join("")}…`;
}

function edge({ from, to, width, directed }) {
  if (from === to) return shape("circle", { cx: from.x + from.radius, cy: from.y - from.radius, r: from.radius, "stroke-width": width });
  const reach = 1 - to.radius / Math.max(Math.hypot(to.x - from.x, to.y - from.y), to.radius);
  const ends = [from.x, from.y, from.x + (to.x - from.x) * reach, from.y + (to.y - from.y) * reach];
  const [x1, y1, x2, y2] = ends.map(rounded);
  return shape("line", { x1, y1, x2, y2, "stroke-width": rounded(width), ...(directed ? { "marker-end": "url(#arrow)" } : {}) });
}

function graph({ width, height, nodes, edges, labels }) {
  const arrow = { id: "arrow", viewBox: "0 0 6 6", refX: 6, refY: 3, markerWidth: 5, markerHeight: 5, markerUnits: "userSpaceOnUse", orient: "auto" };
  const node = ({ x, y, radius, colour }) => shape("circle", { cx: rounded(x), cy: rounded(y), r: rounded(radius), fill: colour });
  const halo = { "text-anchor": "middle", stroke: "#fff", "stroke-width": 3, "stroke-linejoin": "round", "paint-order": "stroke" };
  return shape(
    "svg",
    { y: TITLE_HEIGHT, width, height },
    shape("marker", arrow, shape("path", { d: "M0,0 L6,3 L0,6 z", fill: EDGE })),
    shape("g", { id: "edges", stroke: EDGE, opacity: 0.7, fill: "none" }, ...edges.map(edge)),
    shape("g", { id: "nodes", stroke: "#fff", "stroke-width": 0.6 }, ...nodes.map(node)),
    shape("g", { id: "labels", ...halo }, ...labels.map(({ text, x, y }) => words(text, x, y + 10))),
  );
}

function legendLine({ text, colour, stops, faint }, x, y) {
  if (stops) {
    const stop = (stopColour, i) => shape("stop", { offset: i / (stops.length - 1), "stop-color": stopColour });
    const ramp = shape("rect", { x, y: y - 10, width: 200, height: 12, fill: "url(#ramp)" });
    return [shape("linearGradient", { id: "ramp" }, ...stops.map(stop)), ramp];
  }
  const indent = colour || faint ? 18 : 0;
  const swatch = colour ? [shape("circle", { cx: x + 6, cy: y - 4, r: 5.5, fill: colour })] : [];
  return [...swatch, words(fitted(text, LEGEND_WIDTH - indent), x + indent, y, { fill: faint ? FAINT : INK })];
}

function picture(scene, { title, notes, legend }) {
  const width = scene.width + LEGEND_WIDTH + 2 * MARGIN;
  const bottom = TITLE_HEIGHT + Math.max(scene.height, (legend.length + 1) * LINE_HEIGHT);
  const height = bottom + notes.length * LINE_HEIGHT + MARGIN;
  const lines = legend.flatMap((line, i) => legendLine(line, scene.width + MARGIN, TITLE_HEIGHT + (i + 1) * LINE_HEIGHT));
  return shape(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT, "font-size": 12, fill: INK },
    shape("rect", { width, height, fill: "#fff" }),
    words(fitted(title, width - 2 * MARGIN, `600 16px ${FONT}`), MARGIN, 28, { "font-size": 16, "font-weight": 600 }),
    graph(scene),
    shape("g", { id: "legend" }, ...lines),
    ...notes.map((note, i) => words(note, MARGIN, bottom + (i + 1) * LINE_HEIGHT, { fill: FAINT })),
  );
}

async function rendered(source) {
  const image = element("img", { src: `data:image/svg+xml;charset=utf-8,${encodeURIComponent(source)}` });
  await image.decode();
  const canvas = element("canvas", { width: image.width * PNG_SCALE, height: image.height * PNG_SCALE });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

export async function savePicture(format, scene, captions) {
  const source = new XMLSerializer().serializeToString(picture(scene, captions));
  const url = URL.createObjectURL(format === "png" ? await rendered(source) : new Blob([source], { type: "image/svg+xml" }));
  save(url, `graph.${format}`);
  setTimeout(() => URL.revokeObjectURL(url), 60_000); // the browser reads it after this function has returned
}
