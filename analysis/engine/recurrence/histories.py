"""When each system was watched, and the ages at which it had an event."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..common import Array

Span = tuple[float, float]


@dataclass(frozen=True)
class System:
    """One system's history. `events` are pairs of an age and a count.

    A span holds the ages above its start, up to and including its end. `stopped` says that the
    watch ended because of the last event, whose place in the watch then says nothing of a trend.
    """

    name: str
    spans: Sequence[Span]
    events: Sequence[tuple[float, int]] = ()
    stopped: bool = False

    @property
    def count(self) -> int:
        return sum(count for _, count in self.events)


@dataclass(frozen=True)
class Histories:
    """Several systems as flat arrays: the first three by span, and the others by event."""

    watched: Array
    starts: Array
    ends: Array
    owners: Array
    ages: Array
    counts: Array
    # The counts without the events that stopped a watch.
    free_counts: Array
    # How much of its system's watch had passed at each event, from 0 to 1.
    shares: Array

    @classmethod
    def of(cls, systems: Sequence[System]) -> Histories:
        spans: list[tuple[float, ...]] = []
        events: list[tuple[float, ...]] = []
        for index, system in enumerate(systems):
            own = joined(system.spans)
            if not own or own[0][0] < 0:
                raise ValueError(f"System {system.name!r} needs a span of ages from 0 or later.")
            spans += [(index, start, end) for start, end in own]
            length = sum(end - start for start, end in own)
            ordered = sorted(event for event in system.events if event[1] > 0)
            for place, (age, count) in enumerate(ordered, 1):
                if not holds(own, age):
                    raise ValueError(f"System {system.name!r} was not watched at age {age}.")
                passed = sum(min(end, age) - start for start, end in own if start < age)
                free = count - 1 if system.stopped and place == len(ordered) else count
                events.append((index, age, count, free, passed / length))
        watched, starts, ends = np.array(spans, float).reshape(-1, 3).T
        owners, *by_event = np.array(events, float).reshape(-1, 5).T
        return cls(watched.astype(int), starts, ends, owners.astype(int), *by_event)

    @property
    def size(self) -> int:
        return int(self.watched.max(initial=-1)) + 1

    def over_spans(self, values: Array) -> Array:
        """Return each system's total of a value that its spans have."""
        return np.bincount(self.watched, values, self.size)

    def over_events(self, values: Array) -> Array:
        """Return each system's total of a value that its events have."""
        return np.bincount(self.owners, values, self.size)

    def at_risk(self, ages: Array) -> Array:
        """Return how many systems were watched at each age."""
        begun = np.searchsorted(np.sort(self.starts), ages)
        return begun - np.searchsorted(np.sort(self.ends), ages)


def joined(spans: Iterable[Span]) -> list[Span]:
    """Return the ages that any span holds, as spans that are in order and apart."""
    found: list[Span] = []
    for start, end in sorted(span for span in spans if span[1] > span[0]):
        if found and start <= found[-1][1]:
            found[-1] = found[-1][0], max(end, found[-1][1])
        else:
            found.append((start, end))
    return found


def shared(first: Sequence[Span], second: Sequence[Span]) -> list[Span]:
    """Return the ages that both lists of spans hold."""
    return joined((max(a, c), min(b, d)) for a, b in first for c, d in second)


def holds(spans: Iterable[Span], age: float) -> bool:
    return any(start < age <= end for start, end in spans)
