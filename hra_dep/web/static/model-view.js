// An open model: the pairs, the one in hand, and the result that they move.

import { byId, counted, el, fill, markBusy } from "./dom.js";
import { Findings } from "./findings.js";
import { baseName } from "./open-view.js";
import { PairEditor } from "./pair-editor.js";
import { PairList } from "./pair-list.js";
import { askModel, download, Newest } from "./server.js";
import { Solves } from "./solves.js";
import { Status } from "./status.js";
import * as store from "./store.js";
import { TopEvent } from "./top-event.js";

const { pairKey } = store;
const MOST_FILES_NAMED = 4;

export class ModelView {
  node = byId("model-view");
  work;
  #outline;
  #rank = 0;
  #wanted;

  /** `onSelect` is told the place in the list of each pair that the analyst turns to. */
  constructor({ scales }, onSelect) {
    this.onSelect = onSelect;
    this.top = new TopEvent(byId("top"), (name) => store.set(`watched/${this.work.id}`, name));
    this.list = new PairList((pair) => this.#select(pair));
    this.editor = new PairEditor(scales, { onEdit: (changes) => this.#edit(changes), onNext: () => this.#begin(this.#next) });
    this.findings = new Findings((events) => this.#turnTo(events));
    this.solves = new Solves(this.top, {
      onChange: () => this.#showFigures(),
      onBusy: (isBusy) => markBusy(isBusy, this.top.chart, this.top.about, ...["pair-list", "tables", "warnings"].map(byId)),
    });
    this.opening = new Newest();
    this.status = new Status(byId("model-status"), { onStop: () => this.opening.stop(), onRetry: () => this.#load() });
    const buttons = [...byId("downloads").querySelectorAll("button")];
    this.saving = new Newest((isBusy) => buttons.forEach((button) => (button.disabled = isBusy)));
    this.saved = new Status(byId("model-download"), { onStop: () => this.saving.stop(), onRetry: () => this.#download(this.#wanted) });
    for (const button of buttons) button.addEventListener("click", () => this.#download(button.dataset.want));
  }

  open(work, rank) {
    const identity = (each) => JSON.stringify([each?.files, each?.human]);
    const isNew = identity(work) !== identity(this.work);
    this.work = work;
    this.#rank = rank ?? (isNew ? 0 : this.#rank);
    if (isNew) this.#load();
    return this.#rank;
  }

  #load() {
    const { work } = this;
    const names = work.files.map(baseName);
    this.#outline = undefined;
    for (const queue of [this.opening, this.saving]) queue.stop();
    this.saved.clear();
    this.top.reset(store.get(`watched/${work.id}`));
    this.solves.start(work);
    for (const id of ["model-body", "downloads", "carry"]) byId(id).hidden = true;
    fill(byId("model-name"), names[0]);
    fill(byId("model-files"), names.length > MOST_FILES_NAMED ? counted(names.length, "file") : names.join(", "),
      work.human.length > 0 && `, human events ${work.human.join(", ")}`, " \u00b7");
    this.status.onProgress({ stage: "Opening" });
    this.opening.run(async (signal) => {
      const outline = await this.status.follow((options) => askModel(work, { want: "outline" }, options), signal);
      if (!outline) return;
      this.#outline = { ...outline, events: new Map(outline.events.map((event) => [event.name, event])) };
      fill(byId("model-name"), outline.name || names[0]);
      for (const id of ["model-body", "downloads"]) byId(id).hidden = false;
      this.findings.start(outline);
      this.refresh();
    });
  }

  /** The files' pairs with the edits laid over them, and then any pair that only an edit names. */
  get #pairs() {
    const pairs = new Map(this.#outline.pairs.map((pair) => [pairKey(pair), pair]));
    for (const edit of store.editsOf(this.work)) pairs.set(pairKey(edit), { ...pairs.get(pairKey(edit)), ...edit });
    return [...pairs.values()];
  }

  get #pair() {
    const pairs = this.#pairs;
    return pairs[this.#rank] ?? pairs[0];
  }

  /** What the last solve made of each assessed pair, and which pairs' judgements it could not use. */
  get #standings() {
    const { figures } = this.solves;
    return figures && {
      assessed: new Map(figures.assessed.map((each) => [pairKey(each), each])),
      unfinished: new Set(figures.unfinished.map(pairKey)),
    };
  }

  #firstOpen(pairs) {
    const standings = this.#standings;
    return pairs.find((pair) => !standings?.assessed.has(pairKey(pair)) || standings.unfinished.has(pairKey(pair)));
  }

  get #next() {
    const pairs = this.#pairs;
    return this.#firstOpen([...pairs.slice(this.#rank + 1), ...pairs.slice(0, this.#rank)]);
  }

  /** To a pair of a combination's events, an open one if there is any. */
  #turnTo(events) {
    const pairs = this.#pairs.filter((pair) => events.includes(pair.event) && events.includes(pair.after));
    this.#begin(this.#firstOpen(pairs) ?? pairs[0]);
  }

  #begin(pair) {
    this.#select(pair);
    byId("order").scrollIntoView({ block: "nearest" });
    byId("order").focus({ preventScroll: true });
  }

  refresh() {
    if (!this.#outline) return;
    this.solves.update(store.editsOf(this.work));
    this.#showFigures();
    this.#offerEarlierEdits();
  }

  #showFigures() {
    if (!this.#outline) return;
    const [{ figures, bounds }, outline, pair, { work }] = [this.solves, this.#outline, this.#pair, this];
    this.top.show(figures, bounds, this.solves.isRangeOff);
    this.findings.show(figures);
    byId("desk").hidden = !pair;
    byId("no-pairs").hidden = Boolean(pair);
    if (!pair) return;
    this.list.show({ pairs: this.#pairs, standings: this.#standings, selected: pairKey(pair), outline });
    const inFiles = outline.pairs.find((each) => pairKey(each) === pairKey(pair));
    this.editor.show(pair, { work, events: outline.events, inFiles, edit: store.editOf(work, pair), hasNext: this.#next });
  }

  #select(pair) {
    this.#rank = this.#pairs.findIndex((each) => pairKey(each) === pairKey(pair));
    this.onSelect(this.work, this.#rank);
    this.refresh();
  }

  #edit(changes) {
    const pair = this.#pair;
    const { event, after, justification } = pair;
    const earlier = store.editOf(this.work, pair) ?? { event, after, justification };
    store.setEdit(this.work, pair, changes && store.amended(earlier, changes));
    this.refresh();
  }

  /** Edits made on another version of the files are carried over only if the analyst says so. */
  #offerEarlierEdits() {
    const { work } = this;
    const stated = new Map(this.#outline.pairs.map((pair) => [pairKey(pair), pair]));
    const isOpen = (edit) => {
      const pair = stated.get(pairKey(edit));
      return pair && !pair.judgements && !pair.stated && !store.editOf(work, edit);
    };
    const sharesAFile = (other) => other.files.some((file) => work.files.some((own) => baseName(own) === baseName(file)));
    const edits = store.get(`declined/${work.id}`) ? [] : store.works()
      .filter((other) => other.id !== work.id && sharesAFile(other))
      .map((other) => store.editsOf(other).filter(isOpen))
      .find((found) => found.length) ?? [];
    const answer = (action) => () => {
      action();
      store.set(`declined/${work.id}`, true);
      this.refresh();
    };
    byId("carry").hidden = !edits.length;
    fill(byId("carry"),
      el("span", `On another version of these files you worked on ${counted(edits.length, "pair")} still open here.`),
      el("button", { onclick: answer(() => edits.forEach((edit) => store.setEdit(work, edit, edit))) }, "Carry that work over"),
      el("button", { onclick: answer(() => {}) }, "Leave it"));
  }

  #download(want) {
    const { work, solves } = this;
    this.#wanted = want;
    const bounded = want === "report" && solves.figures?.open !== 0 && !solves.isRangeOff;
    const question = { want, edits: store.editsOf(work), bounded };
    this.saved.onProgress({ stage: `Writing the ${want === "report" ? want : "worksheet"}` });
    this.saving.run(async (signal) => {
      const file = await this.saved.follow((options) => askModel(work, question, options), signal);
      if (file) download(file);
    });
  }
}
