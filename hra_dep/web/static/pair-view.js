// One pair on its own, with no model.

import { Bench } from "./bench.js";
import { byId, el, fill, setValue } from "./dom.js";
import { askPair, download } from "./server.js";
import { Status } from "./status.js";
import * as store from "./store.js";

export class PairView {
  node = byId("pair-view");

  constructor({ scales, cases }) {
    const blank = Object.fromEntries(scales.map(({ name }) => [name, ""]));
    this.cases = cases;
    this.start = { judgements: blank, hep: "1e-3", ef: "", ...cases[0] };
    this.bench = new Bench(byId("pair-bench"), scales, byId("heps"), (judgements) => this.#change({ judgements }));
    for (const name of ["hep", "ef"]) {
      byId(name).addEventListener("input", () => this.#change({ [name]: byId(name).value }));
    }
    fill(byId("cases"), cases.map((study, index) =>
      el("button", { onclick: () => this.#change({ ...study, ef: "" }) }, `Case study ${index + 1}`)));
    byId("cases").hidden = !cases.length;
    byId("clear").addEventListener("click", () => this.#change({ judgements: blank }));
    this.status = new Status(byId("pair-download"), { onRetry: () => this.#report() });
    byId("pair-report").addEventListener("click", () => this.#report());
  }

  get #state() {
    return store.get("pair") ?? this.start;
  }

  refresh() {
    const { judgements, hep, ef } = this.#state;
    setValue(byId("hep"), hep);
    setValue(byId("ef"), ef);
    this.bench.show("pair", judgements, { hep, ef });
    const isShown = (study) => Object.entries(study.judgements).every(([name, typed]) => judgements[name] === typed);
    this.cases.forEach((study, index) => byId("cases").children[index].setAttribute("aria-pressed", isShown(study)));
  }

  #change(changes) {
    store.set("pair", store.amended(this.#state, changes));
    this.status.clear();
    this.refresh();
  }

  async #report() {
    byId("pair-report").disabled = true;
    this.status.onProgress({ stage: "Writing the report" });
    const file = await this.status.follow(() => askPair({ want: "report", ...this.bench.question }));
    byId("pair-report").disabled = false;
    if (file) download(file);
  }
}
