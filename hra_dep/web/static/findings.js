// What the solver found: the ranked combinations, the results in full, and the warnings.

import { byId, el, fill, sentence, table } from "./dom.js";

const FIRST_SHOWN = 10;
const MOST_SEQUENCES = 3;

export class Findings {
  #outline;
  #figures;
  #unfolded = new Set();

  /** `onAssess` is given the events of the combination that the analyst turns to. */
  constructor(onAssess) {
    this.onAssess = onAssess;
  }

  start(outline) {
    this.#outline = outline;
    this.#unfolded.clear();
    this.#drawCombinations();
    this.#drawResults();
  }

  show(figures) {
    if (figures === this.#figures) return;
    this.#figures = figures;
    this.#drawResults();
  }

  /** The first rows of a table until the rest are asked for. `of` counts the rows that exist. */
  #folded({ title, header, rows, of, text_columns: textColumns }, elsewhere, redraw) {
    const isFolded = !this.#unfolded.has(title) && rows.length > FIRST_SHOWN + 2;
    const unfold = () => {
      this.#unfolded.add(title);
      redraw();
    };
    return [
      table(header, isFolded ? rows.slice(0, FIRST_SHOWN) : rows, textColumns),
      isFolded
        ? el("button", { onclick: unfold }, `Show ${rows.length - FIRST_SHOWN} more`)
        : of > rows.length && el("p.quiet", `And ${(of - rows.length).toLocaleString("en")} more in ${elsewhere}.`),
    ];
  }

  #drawCombinations() {
    const { combinations, found } = this.#outline;
    const title = "Combinations of human failures, by worst case";
    const header = ["Events", "In", "Cut sets", "Independent", "Worst case", el("span.unseen", "Its pairs")];
    const rows = combinations.map((each) => [
      el("span.events", each.events.map((name) => el("span", name))),
      someOf(each.sequences), each.cut_sets, each.independent, each.worst_case,
      el("button", { "aria-label": `Assess ${each.events.join(", ")}`, onclick: () => this.onAssess(each.events) }, "Assess"),
    ]);
    fill(byId("combinations"),
      el("h3", title),
      el("p.quiet", "Sums over minimal cut sets, with no cut-off and no links. The worst case keeps only the largest HEP."),
      this.#folded({ title, header, rows, of: found, text_columns: 2 }, "the workbook", () => this.#drawCombinations()),
    ).hidden = !found;
  }

  #drawResults() {
    const figures = this.#figures;
    const warnings = [...new Set([...(figures?.warnings ?? []), ...this.#outline.warnings])];
    byId("warnings").hidden = !warnings.length;
    fill(byId("warnings").lastChild, warnings.map((text) => el("li", /^[a-z]+ /.test(text) ? sentence(text) : `${text}.`)));
    fill(byId("tables"),
      figures?.tables.flatMap((grid) =>
        [el("h3", grid.title || "Top gates"), this.#folded(grid, "the report", () => this.#drawResults())]),
      figures && el("p.quiet", figures.method),
    ).hidden = !figures;
  }
}

function someOf(names) {
  const more = names.length - MOST_SEQUENCES;
  return names.slice(0, MOST_SEQUENCES).join(", ") + (more > 0 ? ` and ${more} more` : "");
}
