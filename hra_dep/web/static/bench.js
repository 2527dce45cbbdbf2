// The scales beside the opinions that they lead to.

import { el, fill } from "./dom.js";
import { hepPlots, levelTable, ruleList } from "./opinions.js";
import { Scale } from "./scale.js";
import { askPair, Newest, Refusal } from "./server.js";
import { problemList } from "./status.js";

const QUIET_MS = 700;

export class Bench {
  #heps = {};
  #subject;
  #speech;

  /** `footer` goes under the scales. `onChange` is given the judgements as typed. */
  constructor(node, factors, footer, onChange) {
    this.scales = factors.map((factor) => new Scale(factor, () => {
      this.#ask();
      onChange(this.judgements);
    }));
    this.opinions = el("section.card.opinions", { "aria-label": "The engines\u2019 opinions" });
    this.spoken = el("p.unseen", { role: "status" });
    this.queue = new Newest((isBusy) => this.opinions.setAttribute("aria-busy", isBusy));
    fill(node, el("div.card.scales", this.scales.map((scale) => scale.node), footer), this.opinions, this.spoken);
  }

  get judgements() {
    return Object.fromEntries(this.scales.map((scale) => [scale.factor.name, scale.typed]));
  }

  get question() {
    return { judgements: this.judgements, ...this.#heps };
  }

  /** A change of `subject` clears the opinions at once, since they are of another pair. */
  show(subject, judgements, heps) {
    const before = JSON.stringify(this.question);
    for (const scale of this.scales) {
      scale.typed = Object.hasOwn(judgements, scale.factor.name) ? judgements[scale.factor.name] : "";
    }
    this.#heps = heps;
    if (subject === this.#subject && before === JSON.stringify(this.question)) return;
    if (subject !== this.#subject) {
      this.queue.stop();
      fill(this.opinions);
    }
    this.#subject = subject;
    this.#ask();
  }

  #ask() {
    this.queue.run(async (signal) => {
      const { question } = this;
      try {
        const answer = await askPair(question);
        if (!signal.aborted) this.#draw(answer, question.judgements);
      } catch (error) {
        if (!signal.aborted) fill(this.opinions, problemList(error, el("button", { onclick: () => this.#ask() }, "Try again")));
      }
    });
  }

  #draw(answer, asked) {
    for (const scale of this.scales) {
      if (scale.typed === asked[scale.factor.name]) scale.read(answer.readings[scale.factor.name]);
    }
    if (answer.verdict) {
      fill(this.opinions, levelTable(answer), el("p.verdict", answer.verdict),
        answer.problems ? problemList(new Refusal(answer.problems)) : hepPlots(answer), ruleList(answer));
    } else {
      const open = this.scales.filter((scale) => !answer.readings[scale.factor.name].shape);
      fill(this.opinions, el("div.empty",
        el("h3", "Still to judge"),
        el("ul", open.map((scale) => el("li", scale.factor.title))),
        el("p.quiet", "Nothing is assumed for you. Choose \u201cDon\u2019t know\u201d where you cannot say.")));
    }
    // A screen reader hears the verdict once the handle rests.
    clearTimeout(this.#speech);
    this.#speech = setTimeout(() => fill(this.spoken, answer.verdict), QUIET_MS);
  }
}
