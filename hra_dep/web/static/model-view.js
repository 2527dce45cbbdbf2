// An open model: the pairs, the one in hand, and the result that they move.

import { byId, counted, el, fill } from "./dom.js";
import { showCombinations, showTables, showWarnings } from "./findings.js";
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
    this.top = new TopEvent(byId("top"));
    this.list = new PairList((pair) => this.#select(pair));
    this.editor = new PairEditor(scales, { onEdit: (changes) => this.#edit(changes), onNext: () => this.#select(this.#next) });
    this.solves = new Solves(this.top, () => this.#showFigures());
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
    this.top.reset();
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
      showCombinations(outline);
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

  get #standings() {
    const { figures } = this.solves;
    return figures && new Map(figures.assessed.map((each) => [pairKey(each), each]));
  }

  get #next() {
    const [pairs, standings] = [this.#pairs, this.#standings];
    const others = [...pairs.slice(this.#rank + 1), ...pairs.slice(0, this.#rank)];
    return others.find((pair) => !standings?.has(pairKey(pair)));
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
    this.top.show(figures, bounds);
    showTables(figures);
    showWarnings(figures?.warnings, outline.warnings);
    byId("desk").hidden = !pair;
    byId("no-pairs").hidden = Boolean(pair);
    if (!pair) return;
    this.list.show({ pairs: this.#pairs, standings: this.#standings, selected: pairKey(pair), outline });
    this.editor.show(pair, { work, events: outline.events, isEdited: store.editOf(work, pair), hasNext: this.#next });
  }

  #select(pair) {
    this.#rank = this.#pairs.findIndex((each) => pairKey(each) === pairKey(pair));
    this.onSelect(this.work, this.#rank);
    this.refresh();
  }

  #edit(changes) {
    const pair = this.#pair;
    const { event, after, justification } = pair;
    store.setEdit(this.work, pair, changes && { event, after, justification, ...store.editOf(this.work, pair), ...changes });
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
    this.saving.run(async (signal) => {
      const file = await this.saved.follow((options) => askModel(work, question, options), signal);
      if (file) download(file);
    });
  }
}
