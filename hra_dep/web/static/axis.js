// A logarithmic axis between two powers of ten.

import { el, percent } from "./dom.js";

const MOST_LABELS = 7;

export class LogAxis {
  constructor(from, to) {
    Object.assign(this, { from, to });
  }

  /** How far along a value lies, from 0 to 1. */
  share(value) {
    return Math.min(1, Math.max(0, (Math.log10(value) - this.from) / (this.to - this.from)));
  }

  get powers() {
    const step = Math.ceil((this.to - this.from + 1) / MOST_LABELS);
    return Array.from({ length: Math.floor((this.to - this.from) / step) + 1 }, (_, n) => this.to - n * step);
  }

  /** The style that puts a mark at a value. */
  at(value) {
    return { style: { left: percent(this.share(value)) } };
  }

  lines() {
    return this.powers.map((power) => el("span.gridline", this.at(10 ** power)));
  }

  labels() {
    return el("div.axis", { "aria-hidden": "true" }, this.powers.map((power) =>
      el("span", this.at(10 ** power), power === 0 ? "1" : ["10", el("sup", `${power}`.replace("-", "\u2212"))])));
  }
}
