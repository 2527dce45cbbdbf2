// The pair in hand: its order, its judgements and their justification.

import { Bench } from "./bench.js";
import { byId, el, fill, setValue } from "./dom.js";
import { pairKey } from "./store.js";

export class PairEditor {
  #pair;

  /** `onEdit` is given what changed, or nothing when the changes are discarded. */
  constructor(scales, { onEdit, onNext }) {
    this.bench = new Bench(byId("model-bench"), scales, byId("why"), (judgements) => onEdit({ judgements }));
    const on = (id, type, listener) => byId(id).addEventListener(type, listener);
    on("justification", "input", ({ target }) => onEdit({ justification: target.value.toWellFormed() }));
    on("swap", "click", () => onEdit({ event: this.#pair.after, after: this.#pair.event }));
    on("revert", "click", () => confirm("Discard your changes to this pair?") && onEdit());
    on("next", "click", onNext);
  }

  show(pair, { work, events, inFiles, edit, hasNext }) {
    this.#pair = pair;
    const action = (id, when, name) => {
      const { label, hep } = events.get(name) ?? {};
      const alone = hep > 0 && `, HEP ${Number(hep.toPrecision(3)).toExponential().replace("e+0", "")}`;
      fill(byId(id), el("span.quiet", when, alone), el("strong", name), el("span.quiet", label));
    };
    action("first", "First", pair.after);
    action("second", "Then", pair.event);
    byId("stated").hidden = !inFiles?.stated && !inFiles?.judgements;
    fill(byId("stated"),
      inFiles?.stated ? ["The files give this link the strength ", el("strong", inFiles.stated)] : "The files assess this pair",
      ". That stands unless you replace it here, with every factor judged.");
    byId("revert").disabled = !edit;
    byId("next").disabled = !hasNext;
    setValue(byId("justification"), pair.justification);
    const hep = events.get(pair.event)?.hep;
    this.bench.show(work.id + pairKey(pair), pair.judgements ?? {}, { hep: hep ? `${hep}` : "" });
  }
}
