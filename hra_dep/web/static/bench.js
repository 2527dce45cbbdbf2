// The scales beside the opinions that they lead to.

import { el, fill, markBusy } from "./dom.js";
import { glance, hepPlots, levelTable, ruleList } from "./opinions.js";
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
    this.glance = el("p.glance", { "aria-hidden": "true" });
    this.queue = new Newest((isBusy) => markBusy(isBusy, this.opinions, this.glance));
    fill(node, el("div.card.scales", this.scales.map((scale) => scale.node), footer, this.glance), this.opinions, this.spoken);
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
      this.#fill();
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
        if (signal.aborted) return;
        for (const scale of this.scales) scale.awaitReading();
        this.#fill(problemList(error, () => this.#ask()));
      }
    });
  }

  #fill(...content) {
    fill(this.opinions, ...content);
    fill(this.glance);
  }

  #draw(answer, asked) {
    for (const scale of this.scales) {
      if (scale.typed === asked[scale.factor.name]) scale.read(answer.readings[scale.factor.name]);
    }
    if (answer.verdict) {
      this.#fill(levelTable(answer), el("p.verdict", answer.verdict),
        answer.problems ? problemList(new Refusal(answer.problems)) : hepPlots(answer), ruleList(answer));
      fill(this.glance, glance(answer));
    } else {
      const open = this.scales.filter((scale) => !answer.readings[scale.factor.name].shape);
      this.#fill(el("div.empty",
        el("h3", "Still to judge"),
        el("ul", open.map((scale) => el("li", scale.factor.title))),
        el("p.quiet", "Nothing is assumed for you. Choose \u201cDon\u2019t know\u201d where you cannot say.")));
    }
    // A screen reader hears the verdict once the handle rests.
    clearTimeout(this.#speech);
    this.#speech = setTimeout(() => fill(this.spoken, answer.verdict), QUIET_MS);
  }
}
