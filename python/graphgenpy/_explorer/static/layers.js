// Lays out boxes and the arrows between them so that no two boxes overlap and no arrow crosses a box.
//
// The method is Sugiyama's. Each box goes in a row below the boxes that it points to, or further down if that row is
// full. An arrow that skips a row gets a lane there, which takes up room as a box does. Arrows to one box share their
// lanes, so a table that fifty others refer to costs one lane a row. With b → a, c → b, c → a and d → a:
//
//     row 0      [a]
//               /   \
//     row 1   [b]    |      the lane that leads to a
//               \   / \
//     row 2      [c]  [d]   d is here only if row 1 was full
//
// Arrows bend only between rows, where there are no boxes. Parts with no arrow between them are laid out apart.

const BOX_GAP = 22;
const LANE_GAP = 9;
const ROW_GAP = 46;
const PART_GAP = 26;
const MOST_SWEEPS = 24;
const SLOT_VISITS = 40_000; // over all the sweeps, so that a schema of a thousand tables does not hold up the page

const sum = (values) => values.reduce((total, value) => total + value, 0);

const sweepsFor = (rows) => Math.max(2, Math.min(MOST_SWEEPS, Math.round(SLOT_VISITS / sum(rows.map((row) => row.length)))));

// Takes boxes {id, width, height}, links {from, to} between different boxes, and the width-to-height ratio to aim for.
// Gives each box its top left corner `x` and `y`, and each link its `points` from tail to head. Returns the size.
export function layOut(boxes, links, ratio) {
  const area = sum(boxes.map((box) => (box.width + BOX_GAP) * (box.height + ROW_GAP)));
  const rowWidth = Math.sqrt(area * ratio) * 1.15;
  const parts = connectedParts(boxes, links).map((part) => layOutPart(part, rowWidth));
  return pack(parts, Math.max(rowWidth, ...parts.map((part) => part.width)));
}

function connectedParts(boxes, links) {
  const partOf = new Map(boxes.map((box) => [box.id, { boxes: [box], links: [] }]));
  for (const { from, to } of links) {
    const [small, large] = [partOf.get(from), partOf.get(to)].sort((a, b) => a.boxes.length - b.boxes.length);
    if (small === large) continue;
    large.boxes.push(...small.boxes);
    for (const box of small.boxes) partOf.set(box.id, large);
  }
  for (const link of links) partOf.get(link.from).links.push(link);
  return [...new Set(partOf.values())].sort((a, b) => b.boxes.length - a.boxes.length);
}

// Puts the parts on shelves, from left to right.
function pack(parts, shelfWidth) {
  const size = { width: 0, height: 0 };
  const corner = { x: 0, y: 0 };
  for (const part of parts) {
    if (corner.x + part.width > shelfWidth) Object.assign(corner, { x: 0, y: size.height + PART_GAP });
    for (const placed of [...part.boxes, ...part.links.flatMap((link) => link.points)]) {
      placed.x += corner.x;
      placed.y += corner.y;
    }
    size.width = Math.max(size.width, corner.x + part.width);
    size.height = Math.max(size.height, corner.y + part.height);
    corner.x += part.width + PART_GAP;
  }
  return size;
}

// A slot is a place in a row, for a box or a lane. `above` and `below` are the slots that it is joined to.
const newSlot = (box, row) => ({ box, row, width: box?.width ?? 0, above: new Set(), below: new Set() });

function layOutPart({ boxes, links }, rowWidth) {
  const slots = new Map(boxes.map((box) => [box.id, newSlot(box)]));
  const rows = assignRows(slots, links, rowWidth);
  const routes = links.map((link) => route(link, slots, rows));
  orderRows(rows);
  const width = spaceRows(rows);
  let top = 0;
  for (const row of rows) {
    const height = Math.max(...row.map((slot) => slot.box?.height ?? 0));
    for (const slot of row) {
      Object.assign(slot, { top, bottom: top + height });
      if (slot.box) Object.assign(slot.box, { x: slot.x - slot.width / 2, y: top + (height - slot.box.height) / 2 });
    }
    top += height + ROW_GAP;
  }
  links.forEach((link, i) => (link.points = points(routes[i])));
  return { boxes, links, width, height: top - ROW_GAP };
}

function assignRows(slots, links, rowWidth) {
  const neighbours = new Map([...slots.values()].map((slot) => [slot, { heads: [], tails: [] }]));
  for (const { from, to } of links) {
    neighbours.get(slots.get(from)).heads.push(slots.get(to));
    neighbours.get(slots.get(to)).tails.push(slots.get(from));
  }
  const rows = [];
  const hasRoom = (row, slot) => !rows[row] || sum(rows[row].map((s) => s.width + BOX_GAP)) + slot.width <= rowWidth;
  const put = (slot, row) => {
    slot.row = row;
    (rows[row] ??= []).push(slot);
  };
  const order = headsFirst(neighbours);
  for (const slot of order) {
    const { heads, tails } = neighbours.get(slot);
    let row = 1 + Math.max(-1, ...[...heads, ...tails].map((other) => other.row ?? -1));
    while (!hasRoom(row, slot)) row++;
    put(slot, row);
  }
  // A box moves down towards those below it, where that shortens more arrows than it lengthens.
  for (const slot of order.toReversed()) {
    const others = Object.values(neighbours.get(slot)).flat();
    const lower = others.filter((other) => other.row > slot.row);
    if (2 * lower.length <= others.length) continue;
    let row = Math.min(...lower.map((other) => other.row)) - 1;
    while (row > slot.row && !hasRoom(row, slot)) row--;
    rows[slot.row] = rows[slot.row].filter((other) => other !== slot);
    put(slot, row);
  }
  const filled = rows.filter((row) => row.length);
  filled.forEach((row, i) => row.forEach((slot) => (slot.row = i)));
  return filled;
}

// Orders the slots so that each follows those that it points to, except where arrows form a circle. The search is
// depth first, which keeps related boxes together.
function headsFirst(neighbours) {
  const order = [];
  const seen = new Set();
  const visit = (slot) => {
    if (seen.has(slot)) return;
    seen.add(slot);
    neighbours.get(slot).heads.forEach(visit);
    order.push(slot);
  };
  [...neighbours.keys()].sort((a, b) => neighbours.get(b).heads.length - neighbours.get(a).heads.length).forEach(visit);
  return order;
}

// Returns the slots that a link passes through, from its tail to its head, and adds the lanes that it needs.
function route({ from, to }, slots, rows) {
  const [tail, head] = [slots.get(from), slots.get(to)];
  const step = Math.sign(head.row - tail.row);
  const path = [tail];
  head.lanes ??= new Map();
  for (let row = tail.row + step; row !== head.row; row += step) {
    if (!head.lanes.has(row)) {
      head.lanes.set(row, newSlot(null, row));
      rows[row].push(head.lanes.get(row));
    }
    path.push(head.lanes.get(row));
  }
  path.push(head);
  const downwards = step > 0 ? path : path.toReversed();
  downwards.slice(1).forEach((lower, i) => {
    downwards[i].below.add(lower);
    lower.above.add(downwards[i]);
  });
  return path;
}

const meanOf = (slots, key, otherwise) => (slots.length ? sum(slots.map((slot) => slot[key])) / slots.length : otherwise);

// Sorts each row by where its neighbours are, down the rows and up again, and keeps the order with fewest crossings.
function orderRows(rows) {
  const number = (row) => row.forEach((slot, i) => (slot.place = (i + 0.5) / row.length));
  rows.forEach(number);
  let best = { crossings: Infinity };
  for (let sweep = 0; sweep < sweepsFor(rows); sweep++) {
    const [side, sequence] = sweep % 2 ? ["below", rows.toReversed()] : ["above", rows];
    for (const row of sequence) {
      const wanted = new Map(row.map((slot) => [slot, meanOf([...slot[side]], "place", slot.place)]));
      number(row.sort((a, b) => wanted.get(a) - wanted.get(b)));
    }
    for (const row of sequence) {
      swapNeighbours(row);
      number(row);
    }
    const crossings = sum(rows.flatMap((row) => row.map((a, i) => sum(row.slice(i + 1).map((b) => crossed(a, b, "below"))))));
    if (crossings < best.crossings) best = { crossings, rows: rows.map((row) => [...row]) };
  }
  rows.splice(0, rows.length, ...best.rows);
}

// Counts the crossings among the arrows on one side of two slots, if the first is to the left of the second.
function crossed(left, right, side) {
  let crossings = 0;
  for (const a of left[side]) for (const b of right[side]) crossings += a.place > b.place;
  return crossings;
}

function swapNeighbours(row) {
  const cost = (left, right) => crossed(left, right, "above") + crossed(left, right, "below");
  for (let i = 1; i < row.length; i++) {
    for (let j = i; j > 0 && cost(row[j], row[j - 1]) < cost(row[j - 1], row[j]); j--) {
      [row[j - 1], row[j]] = [row[j], row[j - 1]];
    }
  }
}

// Gives each slot the `x` of its middle, near those of its neighbours. Returns the width, that of the fullest row.
function spaceRows(rows) {
  const gap = (a, b) => (a.box || b.box ? BOX_GAP : LANE_GAP) + (a.width + b.width) / 2;
  const extent = (row) => row.at(-1).packed + row.at(-1).width / 2;
  for (const row of rows) row.forEach((slot, i) => (slot.packed = i ? row[i - 1].packed + gap(row[i - 1], slot) : slot.width / 2));
  const width = Math.max(...rows.map(extent));
  for (const row of rows) for (const slot of row) slot.x = slot.packed + (width - extent(row)) / 2;
  for (let sweep = 0; sweep < sweepsFor(rows); sweep++) {
    for (const row of sweep % 2 ? rows.toReversed() : rows) {
      const shifts = nearestAscending(row.map((slot) => meanOf([...slot.above, ...slot.below], "x", slot.x) - slot.packed));
      row.forEach((slot, i) => (slot.x = slot.packed + Math.min(Math.max(shifts[i], 0), width - extent(row))));
    }
  }
  return width;
}

// Returns the ascending numbers nearest to the given ones. Slots that are shifted by ascending amounts cannot collide.
function nearestAscending(values) {
  const runs = [];
  for (const value of values) {
    const run = { total: value, length: 1 };
    while (runs.length && runs.at(-1).total / runs.at(-1).length > run.total / run.length) {
      const previous = runs.pop();
      run.total += previous.total;
      run.length += previous.length;
    }
    runs.push(run);
  }
  return runs.flatMap(({ total, length }) => Array(length).fill(total / length));
}

// Returns two points for each slot of a route: where the arrow enters that slot's row or box, and where it leaves.
function points(path) {
  const rising = path[0].row > path[1].row;
  const [entry, exit] = rising ? ["bottom", "top"] : ["top", "bottom"];
  const border = ({ box }, side) => box.y + (side === "bottom" ? box.height : 0);
  const [tail, head] = [path[0], path.at(-1)];
  const [start, end] = [port(tail, path[1]), port(head, path.at(-2))];
  return [
    { x: start, y: border(tail, exit) },
    { x: start, y: tail[exit] },
    ...path.slice(1, -1).flatMap((lane) => [{ x: lane.x, y: lane[entry] }, { x: lane.x, y: lane[exit] }]),
    { x: end, y: head[entry] },
    { x: end, y: border(head, entry) },
  ];
}

// Spreads the arrows along a box's border, in the order of where they come from.
function port(slot, other) {
  const side = [...(other.row < slot.row ? slot.above : slot.below)].sort((a, b) => a.x - b.x);
  return slot.x + slot.width * 0.8 * ((side.indexOf(other) + 0.5) / side.length - 0.5);
}
