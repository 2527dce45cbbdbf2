// The ranked pairs, each with how it stands.

import { byId, counted, el, fill } from "./dom.js";
import { pairKey } from "./store.js";

const PAGE = 60;

export class PairList {
  #most = PAGE;
  #state;

  constructor(onSelect) {
    this.onSelect = onSelect;
    byId("filter").addEventListener("input", () => this.#draw());
  }

  show(state) {
    const hasMoved = state.selected !== this.#state?.selected;
    this.#state = state;
    this.#draw();
    if (hasMoved) this.#reveal();
  }

  #draw() {
    const { pairs, standings, selected, outline } = this.#state;
    const list = byId("pair-list");
    const sought = byId("filter").value.trim().toLowerCase();
    const mentions = (name) => `${name} ${outline.events.get(name)?.label ?? ""}`.toLowerCase().includes(sought);
    const found = [...pairs.entries()].filter(([, pair]) => mentions(pair.event) || mentions(pair.after));
    const most = Math.max(this.#most, found.findIndex(([, pair]) => pairKey(pair) === selected) + 1);
    const more = () => {
      this.#most = most + PAGE;
      this.#draw();
    };
    const focused = list.contains(document.activeElement) && document.activeElement.dataset.rank;
    const cutOff = `The pairs above cover ${Math.round(100 * outline.coverage)}% of the possible increase.`;
    fill(list,
      found.slice(0, most).map(([rank, pair]) => el("li",
        !sought && rank > 0 && rank === outline.needed && el("p.cut-off", cutOff),
        el("button", { "aria-current": pairKey(pair) === selected, "data-rank": rank, onclick: () => this.onSelect(pair) },
          el("span.rank", pair.worst_case ? rank + 1 : "\u2013"),
          el("span.names", el("strong", pair.event), el("span", el("span.quiet", "after "), pair.after)),
          el("span.standing", standings && standing(standings, pairKey(pair))),
          el("span.worst.quiet", { title: "The sum of the worst cases of the combinations that hold both" },
            pair.worst_case ? `worst ${pair.worst_case}` : "in no cut set")))),
      found.length > most && el("li", el("button.more", { onclick: more }, `Show more of ${found.length}`)),
      !found.length && el("li.quiet", "No pair has such an event."));
    if (focused) list.querySelector(`[data-rank="${focused}"]`)?.focus({ preventScroll: true });
    byId("filter").hidden = pairs.length <= 10;
    const total = counted(pairs.length, "pair");
    fill(byId("tally"), standings ? `${standings.assessed.size} of ${total} assessed` : total);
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
