// Places the words of shapes that move. Each takes the cheapest place that covers no other words
// or marker and stays in the frame, or else is left out. Lengths are in pixels, with y downwards.

import { halfSizeOf } from "./labels.js";
import { isMarker, radiusOf } from "./shapes.js";

/** @import { Box, Place, Shape } from "./types.js" */
/** @typedef {{ x: number, y: number, halfWidth: number, halfHeight: number, cost: number }} Obstacle */
/** @typedef {Place & { cost: number }} Candidate */

// The gap between a shape and its words, and the distance between the samples of a line.
const [GAP, SPACING] = [3, 7];
// The cost of a line that leads through words or a marker. A mere name is left out instead.
// And the cost of each sample of that line within the words in which it starts.
const [CROSSING_COST, LEAVING_COST] = [100, 10];
// The room that other words and their lines leave around a line that leads to words.
const LEADER_ROOM = 3;
// How much further off words may stand. A line leads to all but the nearest.
const DISTANCES = [0, 14, 30, 50, 80];
// From the most wanted to the least.
const DIRECTIONS = [[-1, -1], [1, -1], [0, -1], [-1, 0], [1, 0], [-1, 1], [1, 1], [0, 1]];
// Where along a line its words may stand, from the most wanted to the least.
const SHARES = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.1, 0.9];
// The cost of each step down those lists, of each pixel of distance, of covering a sample of a line,
// and of level words at an edge.
const [RANK_COST, DISTANCE_COST, LINE_COST, LEVEL_COST] = [0.1, 0.12, 1.5, 30];

/** @type {(point: number[], frame: Box) => boolean} */
const isIn = ([a, b], { x, y, width, height }) => a >= x - 1 && a <= x + width + 1 && b >= y - 1 && b <= y + height + 1;

/**
 * Spread points over the parts of a shape's lines that are in the frame.
 * @param {Pick<Shape, "paths">} shape
 * @param {Box} frame
 */
function samplesOf({ paths }, frame) {
  const samples = [];
  for (const path of paths) {
    let ahead = 0;
    for (let k = 1; k < path.length; k++) {
      const [from, to] = [path[k - 1], path[k]];
      const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
      for (; ahead < length; ahead += SPACING) samples.push(from.map((at, j) => at + ((to[j] - at) * ahead) / length));
      ahead -= length;
    }
  }
  return samples.filter((point) => isIn(point, frame));
}

/**
 * Cover words with level boxes: one, or a chain of them if the words are turned.
 * @param {Place} place
 * @returns {Obstacle[]}
 */
export function boxesOf({ centre: [x, y], half: [along, across], angle }) {
  const [cosine, sine] = [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)];
  const count = angle ? Math.ceil(along / across) : 1;
  const link = along / count;
  const halfWidth = link * Math.abs(cosine) + across * Math.abs(sine);
  const halfHeight = link * Math.abs(sine) + across * Math.abs(cosine);
  return Array.from({ length: count }, (_, k) => {
    const offset = (2 * k + 1) * link - along;
    return { x: x + offset * cosine, y: y + offset * sine, halfWidth, halfHeight, cost: Infinity };
  });
}

/**
 * List what words should not cover of some shapes.
 * @param {Shape[]} shapes
 * @param {Box} frame
 * @returns {Obstacle[]}
 */
export function obstaclesOf(shapes, frame) {
  return shapes.flatMap((shape) => {
    const isLine = ["line", "edge", "arrow"].includes(shape.kind);
    if (!isLine && (!isMarker(shape) || shape.opacity < 1)) return [];
    const [radius, cost] = [radiusOf(shape), isLine ? LINE_COST * shape.opacity : Infinity];
    const points = isLine ? samplesOf(shape, frame) : shape.paths.flat();
    return points.map(([x, y]) => ({ x, y, halfWidth: radius, halfHeight: radius, cost }));
  });
}

/**
 * List places around a point.
 * @param {number[]} anchor
 * @param {number} radius
 * @param {number[]} half
 * @param {number} cost
 * @returns {Candidate[]}
 */
function around(anchor, radius, half, cost) {
  return DISTANCES.flatMap((distance) =>
    DIRECTIONS.map((signs, rank) => {
      /** @param {number} length */
      const step = (length) => anchor.map((at, k) => at + (signs[k] * length) / (distance ? Math.hypot(...signs) : 1));
      const corner = step(radius + GAP + distance);
      const centre = corner.map((at, k) => at + signs[k] * half[k]);
      const leader = distance ? [step(radius), corner] : null;
      return { centre, half, angle: 0, leader, cost: cost + RANK_COST * rank + DISTANCE_COST * distance };
    }),
  );
}

/**
 * List the places for a shape's words, in groups that cost more and more. Each starts with its cheapest.
 * @param {Shape} shape
 * @param {Box} frame
 * @returns {Generator<Candidate[]>}
 */
function* candidatesOf(shape, frame) {
  const half = halfSizeOf(shape);
  if (shape.kind !== "line" && shape.kind !== "edge") {
    const anchor = shape.paths[0][shape.kind === "arrow" ? 1 : 0];
    if (isIn(anchor, frame)) yield around(anchor, radiusOf(shape), half, 0);
    return;
  }
  const samples = samplesOf(shape, frame);
  if (samples.length < 2) return;
  const anchors = SHARES.map((share) => samples[Math.round(share * (samples.length - 1))]);
  if (shape.kind === "edge") {
    const turn = Math.atan((samples[1][1] - samples[0][1]) / (samples[1][0] - samples[0][0]));
    const offset = [Math.sin(turn), -Math.cos(turn)].map((part) => part * (half[1] + GAP));
    const look = { half, angle: (turn * 180) / Math.PI, leader: null, cost: 0 };
    yield anchors.flatMap((anchor) => [1, -1].map((side) => ({ ...look, centre: anchor.map((at, k) => at + side * offset[k]) })));
  }
  const levelCost = shape.kind === "edge" ? LEVEL_COST : 0;
  for (const [rank, anchor] of anchors.entries()) yield around(anchor, 0, half, levelCost + RANK_COST * rank);
}

/** @type {(other: Obstacle, x: number, y: number, halfWidth: number, halfHeight: number) => boolean} */
const meets = (other, x, y, halfWidth, halfHeight) =>
  Math.abs(other.x - x) < other.halfWidth + halfWidth + 1 && Math.abs(other.y - y) < other.halfHeight + halfHeight + 1;

/**
 * Add to a candidate's own cost that of all which it covers.
 * @param {Candidate} candidate
 * @param {Obstacle[]} obstacles
 * @param {Box} frame
 */
function costOf(candidate, obstacles, frame) {
  let { cost } = candidate;
  if (candidate.leader) {
    // A line through other words would strike them out, and one through a marker would seem to name it.
    // It cannot avoid what it starts in, but should leave that soon.
    const [start, points] = [candidate.leader[0], samplesOf({ paths: [candidate.leader] }, frame).slice(1)];
    for (const other of obstacles.filter((each) => each.cost === Infinity)) {
      const inside = points.filter(([x, y]) => meets(other, x, y, 0, 0)).length;
      if (inside) cost += meets(other, start[0], start[1], 0, 0) ? LEAVING_COST * inside : CROSSING_COST;
    }
  }
  for (const { x, y, halfWidth, halfHeight } of boxesOf(candidate)) {
    const [fromMiddleX, fromMiddleY] = [x - frame.x - frame.width / 2, y - frame.y - frame.height / 2].map(Math.abs);
    if (fromMiddleX + halfWidth > frame.width / 2 || fromMiddleY + halfHeight > frame.height / 2) return Infinity;
    for (const other of obstacles) {
      // The boxes of turned words reach over their own line.
      if (meets(other, x, y, halfWidth, halfHeight) && (other.halfWidth || !candidate.angle)) cost += other.cost;
    }
  }
  return cost;
}

/**
 * Place the words of some shapes, in their order.
 * @param {Shape[]} shapes
 * @param {Obstacle[]} fixed What else is in the frame.
 * @param {Box} frame
 * @returns {[Shape, Place][]}
 */
export function place(shapes, fixed, frame) {
  const obstacles = [...fixed, ...obstaclesOf(shapes, frame)];
  /** @type {[Shape, Place][]} */
  const placed = [];
  for (const shape of shapes.filter(({ words }) => words)) {
    const isName = !shape.words.includes("\n");
    let [best, least] = [/** @type {Candidate | null} */ (null), isName ? CROSSING_COST : Infinity];
    for (const group of candidatesOf(shape, frame)) {
      if (group[0].cost >= least) break;
      for (const candidate of group) {
        const cost = candidate.cost < least ? costOf(candidate, obstacles, frame) : Infinity;
        if (cost < least) [best, least] = [candidate, cost];
      }
    }
    if (!best) continue;
    // Words that must cover a line get a plate, as on a dark fill.
    placed.push([shape, { ...best, onFill: !best.angle && least > best.cost }]);
    obstacles.push(...boxesOf(best));
    const leader = samplesOf({ paths: best.leader ? [best.leader] : [] }, frame);
    obstacles.push(...leader.map(([x, y]) => ({ x, y, halfWidth: LEADER_ROOM, halfHeight: LEADER_ROOM, cost: Infinity })));
  }
  return placed;
}
