// Starts the page, and shows the view that the address names.

import { byId, el, fill } from "./dom.js";
import { ModelView } from "./model-view.js";
import { OpenView, takeOffer } from "./open-view.js";
import { PairView } from "./pair-view.js";
import { askSetup } from "./server.js";
import { problemList } from "./status.js";
import * as store from "./store.js";

const TABLES = { ranked: "ranked nodes", rules: "tables that mirror the rules" };

const address = (work, rank) => `#model/${work.id}${rank === undefined ? "" : `/${rank + 1}`}`;

/** The history's state is this tab's own, and lasts through a reload. */
const replaceAddress = (hash, state = history.state) => history.replaceState(state, "", hash);

async function start() {
  const setup = await askSetup();
  const { base, given } = setup;
  fill(byId("base"), el("strong", { title: `SHA-256 ${base.sha256}` }, base.name), ` \u00b7 ${TABLES[base.cpt]}`);
  fill(byId("notice"), base.notice).hidden = !base.notice;

  const pair = new PairView(setup);
  const model = new ModelView(setup, (work, rank) => replaceAddress(address(work, rank)));
  const open = new OpenView(setup, (work) => (location.hash = address(work)));
  const launch = JSON.stringify(given);
  let view;

  function route() {
    const [name, id, place] = location.hash.slice(1).split("/");
    const work = store.get(`work/${id ?? model.work?.id}`) ?? (id ? undefined : store.works()[0]);
    view = name === "model" && work ? model : name === "model" || name === "open" ? open : pair;
    if (view === open) open.startFrom(name === "open" ? work : undefined);
    const hash = view === model ? address(work, model.open(work, place > 0 ? place - 1 : undefined)) : location.hash;
    replaceAddress(hash || "#pair", { launch });
    for (const each of [pair, open, model]) each.node.hidden = each !== view;
    byId("to-pair").setAttribute("aria-current", view === pair && "page");
    byId("to-model").setAttribute("aria-current", view !== pair && "page");
    view.refresh();
  }

  // The command line's files open in a fresh tab, and in an old one if they have changed since.
  if (given && (!location.hash || (history.state && history.state.launch !== launch))) {
    replaceAddress(address(await takeOffer(given)));
  }
  addEventListener("hashchange", route);
  store.events.addEventListener("change", () => view.refresh());
  route();
}

const warnUnsaved = () => (byId("unsaved").hidden = false);
store.events.addEventListener("failure", warnUnsaved);
start().catch((error) => fill(byId("startup"), problemList(error, () => location.reload())));
