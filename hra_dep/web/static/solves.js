// Keeps a model's figures in step with its edits: first the values, then the slower range.

import { askModel, Newest } from "./server.js";
import { Status } from "./status.js";

const REST_MS = 400;

// A justification changes no figure, and this order of keys is always the same.
const signature = (edits) => JSON.stringify(edits.map(({ event, after, judgements }) => [event, after, judgements]));

export class Solves {
  figures;
  bounds;
  /** The analyst stopped the range, or it passed a limit. It then waits to be asked for. */
  isRangeOff = false;
  #work;
  #edits;
  #rest;

  constructor(top, { onChange, onBusy }) {
    this.onChange = onChange;
    this.values = new Newest(onBusy);
    this.ranges = new Newest();
    this.solving = new Status(top.solving, { onStop: () => this.#halt(), onRetry: () => this.#solve() });
    this.bounding = new Status(top.bounding, {
      onStop: () => {
        this.isRangeOff = true;
        this.ranges.stop();
        onChange();
      },
      onRetry: () => {
        this.isRangeOff = false;
        this.#bound();
        onChange();
      },
    });
  }

  start(work) {
    [this.#work, this.#edits] = [work, undefined];
    this.#halt();
    this.solving.clear();
  }

  update(edits) {
    const bare = edits.map(({ justification, ...edit }) => edit);
    if (this.#edits && signature(bare) === signature(this.#edits)) return;
    this.#edits = bare;
    this.#solve();
  }

  #halt() {
    this.values.stop();
    this.#dropRange();
    this.figures = this.bounds = undefined;
    this.onChange();
  }

  #dropRange() {
    clearTimeout(this.#rest);
    this.ranges.stop();
    this.bounding.clear();
    this.isRangeOff = false;
  }

  #ask(status, edits, bounded, signal) {
    return status.follow((options) => askModel(this.#work, { want: "figures", edits, bounded }, options), signal);
  }

  #solve() {
    clearTimeout(this.#rest);
    this.bounds = undefined;
    this.values.run(async (signal) => {
      this.figures = await this.#ask(this.solving, this.#edits, false, signal);
      this.onChange();
      if (this.values.isBehind) return;
      if (this.figures?.open) this.#rest = setTimeout(() => this.#bound(), REST_MS);
      else this.#dropRange();
    });
  }

  #bound() {
    if (this.isRangeOff) return;
    const edits = this.#edits;
    this.ranges.run(async (signal) => {
      const bounds = await this.#ask(this.bounding, edits, true, signal);
      if (edits !== this.#edits) return;
      [this.bounds, this.isRangeOff] = [bounds, !bounds];
      this.onChange();
    });
  }
}
