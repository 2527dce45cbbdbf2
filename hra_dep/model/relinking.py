"""Lay links over earlier ones: a later link between two actions replaces the earlier link."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import TypeAlias

from hra_dep.errors import Problems
from hra_dep.model.dependencies import Link
from hra_dep.model.labels import Labels
from hra_dep.model.model import Model
from hra_dep.model.validation import check_links

Pair: TypeAlias = tuple[str, str]


def relinked(model: Model, links: Iterable[Link]) -> tuple[Link, ...]:
    """The model's links with these laid over them, checked. The gates are not read."""
    problems = Problems()
    merged = {(link.event, link.after): link for link in model.links}
    overlay_links(merged, by_pair(links, Labels(model.events, model.gates, problems)))
    ordered = with_blanks_in_order(merged)
    check_links(replace(model, links=ordered), problems)
    problems.raise_any()
    return ordered


def by_pair(links: Iterable[Link], labels: Labels) -> dict[Pair, Link]:
    """One file's links, with names for labels. A pair given twice is a problem."""
    found: dict[Pair, Link] = {}
    for link in links:
        pair = labels.name(link.event, link.origin), labels.name(link.after, link.origin)
        if pair != (link.event, link.after):
            link = replace(link, event=pair[0], after=pair[1])
        if (first := found.setdefault(pair, link)) is not link:
            cause = f"the link {link.name} is given twice"
            cause += f", first at {first.origin}" if first.origin else ""
            labels.problems.add(cause, "Keep one of them.", link.origin)
    return found


def overlay_links(links: dict[Pair, Link], later: Mapping[Pair, Link]) -> list[tuple[Link, Link]]:
    """Add to `links`, and give each assessed link that was replaced, with its replacement.

    A pair is the same in either order. One that is still blank replaces nothing.
    """
    replaced = []
    for pair, link in later.items():
        if link.strength is None:
            links.setdefault(pair, link)
            continue
        restated = later.get(pair[::-1])
        is_turned = restated is None or restated.strength is None
        earlier = links.get(pair), links.pop(pair[::-1], None) if is_turned else None
        replaced += [(each, link) for each in earlier if each and each.strength is not None]
        links[pair] = link
    return replaced


def with_blanks_in_order(links: dict[Pair, Link]) -> tuple[Link, ...]:
    """Nobody has confirmed the order of a blank pair, so it turns round to avoid a circle."""
    assessed = {pair: link for pair, link in links.items() if link.strength is not None}
    if len(assessed) == len(links):
        return tuple(links.values())
    kept = {
        pair: each for pair, each in links.items() if pair in assessed or pair[::-1] not in assessed
    }
    if _ranks(kept) is not None or (rank := _ranks(assessed)) is None:
        return tuple(kept.values())
    ordered: dict[Pair, Link] = {}
    for (event, after), link in kept.items():
        if rank.setdefault(after, len(rank)) > rank.setdefault(event, len(rank)):
            link = replace(link, event=after, after=event)
        ordered.setdefault((link.event, link.after), link)
    return tuple(ordered.values())


def _ranks(pairs: Iterable[Pair]) -> dict[str, int] | None:
    """Each action's place in an order that puts it after those it follows, if there is one."""
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for event, after in pairs:
        sorter.add(event, after)
    try:
        return {name: place for place, name in enumerate(sorter.static_order())}
    except CycleError:
        return None
