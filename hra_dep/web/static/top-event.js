// The result as it stands: with links ignored and by each engine, and the range still open.

import { LogAxis } from "./axis.js";
import { counted, el, fill, percent } from "./dom.js";

const SIDES = { independent: "Links ignored", fuzzy: "Fuzzy system", bayes: "Bayesian network" };
const MOST_DECADES = 12;

export class TopEvent {
  #figures;
  #bounds;
  #isRangeOff;
  #watched;
  #axes = new Map();

  /** `onWatch` is told the name of the result that the analyst chooses. */
  constructor(node, onWatch) {
    this.choice = el("select", {
      "aria-label": "The result to watch",
      onchange: () => {
        onWatch(this.choice.value);
        this.#draw();
      },
    });
    this.name = el("h3");
    this.about = el("p.quiet");
    this.open = el("p.open");
    this.chart = el("div.chart");
    this.solving = el("div");
    this.bounding = el("div");
    fill(node, el("div.about", this.name, this.choice, this.about, this.open), this.chart,
      el("div.doing", this.solving, this.bounding));
  }

  reset(watched) {
    this.#watched = watched;
    this.#axes.clear();
    fill(this.choice);
    this.show(undefined);
  }

  /** `bounds` are the figures again, with each open pair anywhere from zero to complete. */
  show(figures, bounds, isRangeOff) {
    [this.#figures, this.#bounds, this.#isRangeOff] = [figures, bounds, isRangeOff];
    if (figures && !this.choice.length) {
      fill(this.choice, figures.results.map(({ name }) => el("option", { value: name }, name)));
      this.choice.selectedIndex = Math.max(0, figures.results.findIndex(({ name }) => name === this.#watched));
    }
    this.#draw();
  }

  #draw() {
    const named = (figures) => figures?.results.find(({ name }) => name === this.choice.value);
    const [result, bounded] = [named(this.#figures), named(this.#bounds)];
    this.choice.hidden = this.choice.length < 2;
    this.name.hidden = !this.choice.hidden;
    fill(this.name, this.choice.value || "Result");
    if (!result) return [this.about, this.open, this.chart].forEach((node) => fill(node));
    const { open } = this.#figures;
    const isExact = Object.values(result.sides).every((side) => side.exact);
    fill(this.about, result.quantity, !isExact && ", approximate or outer bounds");
    fill(this.open, open > 0 && [el("strong", counted(open, "open pair")), " taken as independent, so these values may be far too low."]);
    const pending = open > 0 && (this.#isRangeOff ? "not computed" : "not yet known");
    const axis = this.#axis(result, bounded);
    fill(this.chart,
      open > 0 && el("span.range-title.quiet", "range over open pairs"),
      Object.entries(SIDES).map(([key, title]) => {
        const [side, range] = [result.sides[key], key !== "independent" && bounded?.sides[key]];
        return el(`div.side.${key}`,
          el("span.engine", el("span.mark"), title),
          el("strong.value", side.span ?? side.text),
          el("span.ratio.quiet", key !== "independent" && side.ratio && `\u00d7 ${side.ratio}`),
          el("span.strip", axis.lines(), stretch(axis, range, "possible"), stretch(axis, side, "own"),
            el("span.mark", axis.at(side.value))),
          el("span.range", range ? range.span ?? range.text : key !== "independent" && pending));
      }),
      axis.labels());
  }

  /** It only ever widens, so that the marks move and the axis keeps still. */
  #axis(...results) {
    const sides = results.flatMap((result) => Object.values(result?.sides ?? {}));
    const logs = sides.flatMap(({ value, ends = [] }) => [value, ...ends]).filter((x) => x > 0).map(Math.log10);
    const known = this.#axes.get(this.choice.value);
    if (known) logs.push(known.from, known.to);
    const to = logs.length ? Math.ceil(Math.max(...logs)) : 0;
    const axis = new LogAxis(Math.max(to - MOST_DECADES, Math.floor(Math.min(to - 1, ...logs))), to);
    this.#axes.set(this.choice.value, axis);
    return axis;
  }
}

function stretch(axis, { ends } = {}, kind) {
  if (!ends) return null;
  const [left, right] = ends.map((end) => axis.share(end));
  return el(`span.${kind}`, { style: { left: percent(left), width: percent(right - left) } });
}
