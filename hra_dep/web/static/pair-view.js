// One pair on its own, with no model.

import { Bench } from "./bench.js";
import { byId, el, fill, setValue } from "./dom.js";
import { askPair, download } from "./server.js";
import { Status } from "./status.js";
import * as store from "./store.js";

export class PairView {
  node = byId("pair-view");

  constructor({ scales, cases }) {
    const unknown = Object.fromEntries(scales.map(({ name }) => [name, "unknown"]));
    this.start = { judgements: unknown, hep: "1e-3", ef: "" };
    this.bench = new Bench(byId("pair-bench"), scales, byId("heps"), (judgements) => this.#change({ judgements }));
    for (const name of ["hep", "ef"]) {
      byId(name).addEventListener("input", () => this.#change({ [name]: byId(name).value }));
    }
    fill(byId("cases"), cases.map((study, index) =>
      el("button", { onclick: () => this.#change({ ...study, ef: "" }) }, `Case study ${index + 1}`)));
    this.status = new Status(byId("pair-download"), { onRetry: () => this.#report() });
    byId("pair-report").addEventListener("click", () => this.#report());
  }

  get #state() {
    const stored = store.get("pair");
    return { ...this.start, ...stored, judgements: { ...this.start.judgements, ...stored?.judgements } };
  }

  refresh() {
    const { judgements, hep, ef } = this.#state;
    setValue(byId("hep"), hep);
    setValue(byId("ef"), ef);
    this.bench.show("pair", judgements, { hep, ef });
  }

  #change(changes) {
    store.set("pair", { ...this.#state, ...changes });
    this.status.clear();
    this.refresh();
  }

  async #report() {
    byId("pair-report").disabled = true;
    const file = await this.status.follow(() => askPair({ want: "report", ...this.bench.question }));
    byId("pair-report").disabled = false;
    if (file) download(file);
  }
}
