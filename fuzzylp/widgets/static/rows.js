// The small maps of the rows. The one that the reader points at is shown on the main map.

import { POINT_AT } from "./chart.js";
import { NO_MATH, html, keepControlKeys, painted, setAttributes, setText, svg } from "./dom.js";
import { UNITS_A_FRAME, drawMarker, drawShape, inPixels, pixelsOf } from "./shapes.js";

/** @import { Mark, Model, RowMap, RowsValues } from "./types.js" */

const FRAME = { x: 0, y: 0, width: 120, height: 80 };
// The width of a marker on a small map, and of the one before a reading.
const [MARKER_WIDTH, SYMBOL_WIDTH] = [1.5, 1.15];
// More small maps than this are drawn smaller.
const MOST_LARGE = 6;

/**
 * Make the marker of one plan on one small map, and the line under that map.
 * @param {Mark} look
 */
function markOf(look) {
  const [number, state] = [html("span", { className: "number" }), html("span", { className: "state" })];
  const symbol = svg("svg", { viewBox: "-6 -6 12 12" }, drawMarker(look, SYMBOL_WIDTH));
  const line = painted(html("span", { className: "reading" }, symbol, number, state), look.colour);
  return { marker: svg("g", {}, drawMarker(look, MARKER_WIDTH)), line, number, state };
}

/**
 * Draw the small maps in `el`, and keep them in step with the model.
 * @param {{ model: Model<RowsValues>, el: HTMLElement }} context
 */
export function renderRows({ model, el }) {
  const [heading, grid, note] = ["subtitle", "grid", "note"].map((className) => html("div", { className }));
  /** @type {{ row: number, button: HTMLElement, layer: SVGElement, readings: HTMLElement, marks: ReturnType<typeof markOf>[] }[]} */
  let tiles = [];
  /** @type {Record<"hovered" | "focused" | "kept", number | null>} */
  const pointers = { hovered: null, focused: null, kept: null };
  let lastLooks = "";

  /** @param {Partial<typeof pointers>} changes */
  function point(changes) {
    const { hovered, focused, kept } = Object.assign(pointers, changes);
    const shown = hovered ?? focused ?? kept;
    for (const { row, button } of tiles) {
      button.ariaPressed = String(row === kept);
      button.classList.toggle("shown", row === shown);
    }
    const detail = model.get("maps").rows?.find(({ row }) => row === shown)?.shapes ?? null;
    const map = el.closest(".fuzzylp-live, .fuzzylp-panel")?.querySelector(".fuzzylp-map");
    map?.dispatchEvent(new CustomEvent(POINT_AT, { detail }));
  }

  /** @param {RowMap} rowMap */
  function tileOf({ row, name, shapes }) {
    const [layer, readings] = [svg("g"), html("span", { className: "readings" })];
    const ground = svg("svg", FRAME, ...inPixels(shapes, FRAME).map(drawShape));
    const picture = svg("svg", { viewBox: Object.values(FRAME).join(" ") }, ground, layer);
    const button = html("button", { type: "button", title: name }, html("span", { className: "name" }, name), picture, readings);
    button.onpointerenter = () => point({ hovered: row });
    button.onpointerleave = () => point({ hovered: null });
    button.onfocus = () => button.matches(":focus-visible") && point({ focused: row });
    button.onblur = () => point({ focused: null });
    button.onclick = () => {
      point({ kept: pointers.kept === row ? null : row });
      if (pointers.kept === row) button.scrollIntoView({ block: "nearest" }); // on a phone, the map could cover it
    };
    return { row, button, layer, readings, marks: [] };
  }

  function drawPlans() {
    const { marks = [], note: words = "" } = model.get("plans");
    const looks = JSON.stringify(marks.map(({ kind, colour }) => [kind, colour]));
    tiles.forEach((tile, k) => {
      if (looks !== lastLooks) {
        tile.marks = marks.map(markOf);
        tile.layer.replaceChildren(...tile.marks.map(({ marker }) => marker));
        tile.readings.replaceChildren(...tile.marks.map(({ line }) => line).reverse());
      }
      marks.forEach(({ point: where, texts }, j) => {
        const [number, ...state] = (texts[k] ?? "").split(" ");
        const display = where.every((at) => at >= 0 && at <= UNITS_A_FRAME) ? "inline" : "none";
        setAttributes(tile.marks[j].marker, { transform: `translate(${pixelsOf(where, FRAME)})`, display });
        setText(tile.marks[j].number, number);
        setText(tile.marks[j].state, state.map((word) => ` ${word}`).join(""));
      });
    });
    lastLooks = looks;
    setText(note, words);
  }

  function drawMaps() {
    const { heading: words = "", rows = [] } = model.get("maps");
    setText(heading, rows.length ? words : "");
    [tiles, lastLooks] = [rows.map(tileOf), ""];
    grid.classList.toggle("many", rows.length > MOST_LARGE);
    grid.replaceChildren(...tiles.map(({ button }) => button));
    drawPlans();
    if (Object.values(pointers).some((row) => row !== null)) point({ hovered: null, focused: null });
  }

  el.classList.add("fuzzylp-rows", ...NO_MATH);
  el.append(heading, grid, note);
  el.addEventListener("keydown", keepControlKeys);
  model.on("change:maps", drawMaps);
  model.on("change:plans", drawPlans);
  drawMaps();
}
