// The controls that choose which edges to keep. Each has the id of the argument that it gives to a method of `Graph`.

import { byId, element } from "./dom.js";

const controls = [...byId("thinning").querySelectorAll("select, input")];
const property = (control) => (control.type === "checkbox" ? "checked" : "value");
const settings = () => controls.map((control) => control[property(control)]);

let weights = []; // the edge properties that are numbers, each with a threshold to start from
let applied; // the settings of what is on screen
let appliedInWords;
let attempts = 0;

function inUse() {
  const weight = weights.length ? ["weight"] : [];
  const backbone = ["model", ...(byId("model").value === "disparity" ? weight : []), "alpha", "correction"];
  return { filter_edges: ["min_weight", ...weight], top_k: ["k", ...weight, "mutual"], backbone }[byId("method").value] ?? [];
}

function showControls() {
  const shown = ["method", ...inUse()];
  for (const control of controls) (control.closest("label") ?? control).hidden = !shown.includes(control.id);
}

function suggestThreshold() {
  byId("min_weight").value = weights.find(({ name }) => name === byId("weight").value)?.threshold ?? 1;
}

// Starts with all the edges of a new graph. With `keep`, the settings stay for `choose` to bring back.
export function prepare(summary, keep) {
  const chosen = keep ? byId("weight").value : "weight";
  weights = summary.weights;
  byId("weight").replaceChildren(...weights.map(({ name }) => element("option", { value: name, selected: name === chosen }, name)));
  const [weighted, grouped] = [weights.length > 0, summary.grouped];
  const allowed = { filter_edges: weighted, top_k: weighted, backbone: weighted || grouped, sdsm: grouped, fixedrow: grouped, disparity: weighted };
  for (const option of byId("thinning").querySelectorAll("#method option, #model option")) option.disabled = allowed[option.value] === false;
  byId("method").title = weighted ? "" : "Thinning by weight or by top k needs edges with a weight, such as weight = count(P)";
  if (!keep) suggestThreshold();
  if (!keep || !allowed[byId("model").value]) byId("model").value = grouped ? "sdsm" : "disparity";
  choose("");
  [applied, appliedInWords] = [settings(), ""];
}

// Returns whether this graph allows the method.
export function choose(method) {
  const allowed = !byId("method").querySelector(`[value="${method}"]`).disabled;
  if (allowed) byId("method").value = method;
  showControls();
  return allowed;
}

export function request() {
  const read = (control) => (control.type === "number" ? control.valueAsNumber : control[property(control)]);
  const given = inUse().map((id) => [id, read(byId(id))]).filter(([, value]) => value !== "");
  return { method: byId("method").value || null, arguments: Object.fromEntries(given) };
}

function requestInWords() {
  const { method, arguments: given } = request();
  const correction = given.correction ? ` (${byId("correction").selectedOptions[0].text})` : "";
  return {
    filter_edges: `Thinned to the edges whose ${given.weight} is at least ${given.min_weight}.`,
    top_k: `Thinned to each node's top ${given.k} by ${given.weight}${given.mutual ? ", where both ends agree" : ""}.`,
    backbone: `Thinned to the ${given.model} backbone, with p < ${given.alpha}${correction}.`,
  }[method];
}

export const inWords = () => appliedInWords;

// Returns the result of the work. If that fails, and nothing newer was asked for, the controls go back.
export async function attempt(work) {
  const [turn, wanted, wantedInWords] = [++attempts, settings(), requestInWords()];
  try {
    const result = await work();
    [applied, appliedInWords] = [wanted, wantedInWords];
    return result;
  } catch (error) {
    if (turn === attempts) {
      controls.forEach((control, i) => (control[property(control)] = applied[i]));
      showControls();
    }
    throw error;
  }
}

export function onChange(handler) {
  byId("thinning").onchange = ({ target }) => {
    if (target.id === "weight") suggestThreshold();
    showControls();
    if (inUse().every((id) => byId(id).reportValidity())) handler();
  };
}
