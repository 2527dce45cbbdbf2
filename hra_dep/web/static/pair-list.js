// The ranked pairs, each with how it stands.

import { byId, counted, el, fill } from "./dom.js";
import { pairKey } from "./store.js";

const PAGE = 60;
const FEW = 10;

export class PairList {
  #most = PAGE;
  #state;
  #layout;

  constructor(onSelect) {
    this.onSelect = onSelect;
    byId("filter").addEventListener("input", () => this.#draw());
  }

  show(state) {
    if (state.outline !== this.#state?.outline) [this.#most, this.#layout, byId("filter").value] = [PAGE, undefined, ""];
    const hasMoved = state.selected !== this.#state?.selected;
    this.#state = state;
    this.#draw();
    if (hasMoved) this.#reveal();
  }

  #draw() {
    const { pairs, standings, selected, outline } = this.#state;
    const sought = byId("filter").value.trim().toLowerCase();
    const mentions = (name) => `${name} ${outline.events.get(name)?.label ?? ""}`.toLowerCase().includes(sought);
    const found = [...pairs.keys()].filter((rank) => mentions(pairs[rank].event) || mentions(pairs[rank].after));
    const shown = found.slice(0, Math.max(this.#most, found.findIndex((rank) => pairKey(pairs[rank]) === selected) + 1));
    // The buttons outlast an answer, or it would take the focus and swallow a click in progress.
    const layout = JSON.stringify([shown, found.length, sought]);
    if (layout !== this.#layout) this.#layOut(shown, found.length, !sought);
    this.#layout = layout;
    byId("pair-list").querySelectorAll("button.pair").forEach((button, index) => {
      const pair = pairs[shown[index]];
      button.setAttribute("aria-current", pairKey(pair) === selected);
      fill(button,
        el("span.rank", pair.worst_case ? shown[index] + 1 : "\u2013"),
        el("span.names", el("strong", pair.event), el("span", el("span.quiet", "after "), pair.after)),
        el("span.standing", standings && standing(standings, pairKey(pair))),
        el("span.worst.quiet", pair.worst_case ? `worst ${pair.worst_case}` : "in no cut set"));
    });
    byId("filter").hidden = pairs.length <= FEW;
    const total = counted(pairs.length, "pair");
    fill(byId("tally"), standings ? `${standings.assessed.size} of ${total} assessed` : total);
  }

  #layOut(ranks, count, isWhole) {
    const { coverage, needed } = this.#state.outline;
    const cutOff = `The pairs above cover ${Math.round(100 * coverage)}% of the possible increase.`;
    const more = () => {
      this.#most = ranks.length + PAGE;
      this.#draw();
    };
    fill(byId("pair-list"),
      ranks.map((rank) => el("li",
        isWhole && rank > 0 && rank === needed && el("p.cut-off", cutOff),
        el("button.pair", { onclick: () => this.onSelect(this.#state.pairs[rank]) }))),
      count > ranks.length && el("li", el("button.more", { onclick: more }, `Show more of ${count}`)),
      !count && el("li.quiet", "No pair has such an event."));
  }

  /** Scrolls the list alone, and never the page. */
  #reveal() {
    const [list, row] = [byId("pair-list"), byId("pair-list").querySelector("[aria-current=true]")];
    if (!row) return;
    const [outer, inner] = [list.getBoundingClientRect(), row.getBoundingClientRect()];
    list.scrollTop += Math.min(inner.top - outer.top, Math.max(0, inner.bottom - outer.bottom));
  }
}

function standing({ assessed, unfinished }, key) {
  const found = assessed.get(key);
  if (unfinished.has(key)) return el("span.open", "unfinished");
  if (!found) return el("span.open", "not assessed");
  if (found.stated) return el("span.engine", found.stated);
  return Object.entries({ fuzzy: "Fuzzy system: ", bayes: "Bayesian network: " }).map(([engine, title]) =>
    el(`span.engine.${engine}`, el("span.mark"), el("span.unseen", title), found[engine]));
}
