// A problem's value, gradient, outcome and rows at one decision, from the data of export.py.
// The formulas are in `kernel`, which SymPy prints. Like numeric.py, this file only picks branches.

import { kernel } from "./kernel.js";

/** @import { ProblemJson, Term } from "./types.js" */

/**
 * A term at one decision.
 * @typedef {object} Residual
 * @property {Term} term
 * @property {number} u The residual at the level `term.alphaU`.
 * @property {number} v The residual at the level `term.alphaV`.
 * @property {number} size The size of the numbers that were added up, for tolerances.
 */

// The place of an ignored row's state in the list of states.py.
const IGNORED_STATE = 5;

/** @type {(u: number, v: number) => number} */
const crossing = (u, v) => kernel.crossing(v >= 0 ? 1 : Math.max(u, 0), Math.min(v, 0));

/** @param {Term} term */
const isOptimistic = (term) => term.alphaU > term.alphaV;

/** @param {Term} term */
const widthOf = (term) => Math.abs(term.alphaU - term.alphaV);

/** @type {(term: Term, optimism: number) => number} */
const shareOf = (term, optimism) => widthOf(term) * kernel.weigh(+isOptimistic(term), +!isOptimistic(term), optimism);

/** @type {<Item>(items: Item[], of: (item: Item, k: number) => number) => number} */
export const sum = (items, of) => items.reduce((total, item, k) => total + of(item, k), 0);

/**
 * Compute the residuals of the terms at z.
 * @param {Term[]} terms
 * @param {number[]} z
 * @returns {Residual[]}
 */
function withResiduals(terms, z) {
  return terms.map((term) => {
    let [u, v, sizeU, sizeV] = [0, 0, Math.abs(term.rhsU), Math.abs(term.rhsV)];
    term.columns.forEach((j, k) => {
      const [inU, inV] = [term.entriesU[k] * z[j], term.entriesV[k] * z[j]];
      [u, v, sizeU, sizeV] = [u + inU, v + inV, sizeU + Math.abs(inU), sizeV + Math.abs(inV)];
    });
    return { term, u: u - term.rhsU, v: v - term.rhsV, size: Math.max(sizeU, sizeV) };
  });
}

/**
 * Set to zero the residuals that are zero but for rounding errors.
 * @param {Residual[]} residuals
 * @param {(residual: Residual) => number} tolerance
 */
function chopped(residuals, tolerance) {
  return residuals.map((residual) => {
    const [u, v] = [residual.u, residual.v].map((end) => (Math.abs(end) <= tolerance(residual) ? 0 : end));
    return { ...residual, u, v };
  });
}

/** @param {Residual} residual */
const penalty = ({ term, u, v }) => kernel.integral(u, v, term.p, term.q, crossing(u, v));

/**
 * The cost of the violated terms of one end at a level. At a knot, the slab above counts.
 * @param {Residual[]} violated
 * @param {number} alpha
 */
function costAt(violated, alpha) {
  return sum(violated, ({ term, u, v }) => {
    const [bottom, top] = [Math.min(term.alphaU, term.alphaV), Math.max(term.alphaU, term.alphaV)];
    if (alpha < bottom || (alpha >= top && top < 1)) return 0;
    const along = (alpha - term.alphaU) / (term.alphaV - term.alphaU);
    return Math.max(kernel.integrand(u, v, term.p, term.q, along), 0);
  });
}

/**
 * @param {number[]} levels
 * @param {number[]} values
 * @param {number} alpha
 */
function interpolate(levels, values, alpha) {
  const above = Math.max(1, levels.findIndex((level) => level >= alpha));
  const share = (alpha - levels[above - 1]) / (levels[above] - levels[above - 1]);
  return values[above - 1] * (1 - share) + values[above] * share;
}

/**
 * The highest level at which `holds` is true. The cuts are nested, so bisection finds it.
 * @param {(alpha: number) => boolean} holds
 * @param {number} bisections
 */
function topLevel(holds, bisections) {
  if (holds(1) || !holds(0)) return +holds(1);
  let [low, high] = [0, 1];
  for (let k = 0; k < bisections; k++) {
    const middle = (low + high) / 2;
    [low, high] = holds(middle) ? [middle, high] : [low, middle];
  }
  return low;
}

export class Decision {
  /**
   * @param {ProblemJson} data
   * @param {number[]} x
   */
  constructor(data, x) {
    this.data = data;
    this.x = x;
    // A negative variable takes the opposite ends of its data, so each has two columns.
    this.z = [...x.map((xj) => Math.max(xj, 0)), ...x.map((xj) => Math.max(-xj, 0))];
    this.soft = withResiduals(data.soft, this.z);
    this.choppedSoft = chopped(this.soft, ({ size }) => data.tolerances.tie * size);
    this.hard = withResiduals(data.hard, this.z);
    /** @param {Residual} residual */
    const tolerance = ({ term, size }) => data.tolerances.feasible * (size + data.rowScales[term.row]);
    this.violatedHard = chopped(this.hard, tolerance).filter(({ u }) => u > 0);
    this.ends = [false, true].map((optimistic) => ({
      objective: data.objectiveCuts[+optimistic].map((c) => sum(c, (cj, j) => cj * this.z[j])),
      soft: this.choppedSoft.filter(({ term, u }) => u > 0 && isOptimistic(term) === optimistic),
      hard: this.violatedHard.filter(({ term }) => isOptimistic(term) === optimistic),
    }));
  }

  /** @param {number} optimism */
  objectiveCoefficients(optimism) {
    const [worst, best] = this.data.objectiveMeans;
    return best.map((cj, j) => kernel.weigh(cj, worst[j], optimism));
  }

  /**
   * The value as the map shows it, without regard to the hard rows.
   * @param {number} optimism
   */
  softValue(optimism) {
    const objective = sum(this.objectiveCoefficients(optimism), (cj, j) => cj * this.z[j]);
    const cost = sum(this.soft, (residual) => shareOf(residual.term, optimism) * penalty(residual));
    return this.data.sign * (objective - cost) + this.data.offset;
  }

  /** @param {number} optimism */
  value(optimism) {
    return this.violatedHard.length ? -this.data.sign * Infinity : this.softValue(optimism);
  }

  /** @param {number} optimism */
  gradient(optimism) {
    const slopes = this.objectiveCoefficients(optimism);
    // Only a term whose ends agree has a slope that jumps at a tie.
    for (const { term, u, v } of this.soft.some(({ u, v }) => u === v) ? this.choppedSoft : this.soft) {
      const [slopeU, slopeV] = kernel.slopes(term.p, term.q, crossing(u, v));
      const share = shareOf(term, optimism);
      term.columns.forEach((j, k) => {
        slopes[j] -= share * (slopeU * term.entriesU[k] + slopeV * term.entriesV[k]);
      });
    }
    return this.x.map((xj, j) => this.data.sign * (xj < 0 ? -slopes[this.x.length + j] : slopes[j]));
  }

  /**
   * The lowest and the highest outcome at a level.
   * @param {number} alpha
   */
  cut(alpha) {
    const { objectiveLevels, sign, offset } = this.data;
    const ends = this.ends.map(({ objective, soft, hard }) => {
      if (costAt(hard, alpha) > 0) return -sign * Infinity;
      return sign * (interpolate(objectiveLevels, objective, alpha) - costAt(soft, alpha)) + offset;
    });
    return sign > 0 ? ends : ends.reverse();
  }

  /** @param {number} value */
  possibilityBelow(value) {
    return topLevel((alpha) => this.cut(alpha)[0] < value, this.data.tolerances.bisections);
  }

  /**
   * For each row: its place in the list of states, the possibility of a violation, and its cost.
   * @param {number} optimism
   */
  rows(optimism) {
    const { data } = this;
    const rows = data.rowScales.map(() => ({ state: 0, possibility: 0, cost: 0 }));
    /** @type {Map<string, number>} */
    const possibilityBySide = new Map();
    const all = [...this.soft, ...this.hard, ...withResiduals(data.ignored, this.z)];
    for (const { term, u, v } of chopped(all, ({ size }) => data.tolerances.stateTie * size)) {
      const [row, side] = [rows[term.row], `${term.row} ${term.side}`];
      // The support's two ends and the core's are at the levels 0 and 1 of the two kinds of term.
      const reached = isOptimistic(term)
        ? [term.alphaV === 0 && v > 0 ? 4 : 0, term.alphaU === 1 && u > 0 ? 3 : 0]
        : [term.alphaV === 1 && v >= 0 ? 2 : 0, term.alphaU === 0 && u > 0 ? 1 : 0];
      row.state = Math.max(row.state, ...reached);
      if (!isOptimistic(term) && u > 0) {
        const possibility = (possibilityBySide.get(side) ?? 0) + widthOf(term) * crossing(u, v);
        possibilityBySide.set(side, possibility);
        row.possibility = Math.max(row.possibility, possibility);
      }
    }
    for (const { row } of data.ignored) rows[row].state = IGNORED_STATE;
    for (const residual of this.choppedSoft) {
      rows[residual.term.row].cost += shareOf(residual.term, optimism) * penalty(residual);
    }
    for (const { term } of this.violatedHard) rows[term.row].cost = Infinity;
    return rows;
  }
}
