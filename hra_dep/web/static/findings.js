// What the solver found: the ranked combinations, the results in full, and the warnings.

import { byId, el, fill, table } from "./dom.js";

const FIRST_SHOWN = 12;
const MOST_SEQUENCES = 3;

export function showCombinations({ combinations, found }, most = FIRST_SHOWN) {
  const node = byId("combinations");
  const shown = combinations.slice(0, most);
  const sequences = (names) => names.slice(0, MOST_SEQUENCES).join(", ") +
    (names.length > MOST_SEQUENCES ? ` and ${names.length - MOST_SEQUENCES} more` : "");
  node.hidden = !found;
  fill(node,
    el("h3", "Combinations of human failures, by worst case"),
    el("p.quiet", "Sums over minimal cut sets, with no cut-off. The worst case keeps only the largest HEP."),
    table(["Events", "In", "Cut sets", "Independent", "Worst case"], shown.map((each) => [
      el("span.events", each.events.map((name) => el("span", name))),
      sequences(each.sequences), each.cut_sets, each.independent, each.worst_case,
    ]), 2),
    shown.length < combinations.length
      ? el("button", { onclick: () => showCombinations({ combinations, found }, Infinity) }, `Show all ${combinations.length}`)
      : shown.length < found && el("p.quiet", `The worksheet lists all ${found.toLocaleString("en")}.`));
}

export function showTables(figures) {
  byId("tables").hidden = !figures;
  fill(byId("tables"), figures?.tables.map((grid) => [
    el("h3", grid.title || "Top gates"),
    table(grid.header, grid.rows, grid.text_columns),
    grid.of > grid.rows.length && el("p.quiet", `And ${grid.of - grid.rows.length} more in the report.`),
  ]), figures && el("p.quiet", figures.method));
}

export function showWarnings(...lists) {
  const warnings = [...new Set(lists.flat())].filter(Boolean);
  byId("warnings").hidden = !warnings.length;
  fill(byId("warnings").lastChild, warnings.map((text) => el("li", `${text}.`)));
}
