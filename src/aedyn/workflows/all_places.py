"""Rt for every place of a file, and a ranking of where transmission is growing."""

from collections import Counter
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from aedyn import progress
from aedyn.errors import InputError
from aedyn.inputs.cases import FailedPlace, Places
from aedyn.inputs.series import Cases
from aedyn.notes import Note
from aedyn.surveillance.headline import Headline
from aedyn.surveillance.rt import Rt, estimate_rt

_COLUMNS = [
    *("week_start", "mean", "lower", "upper", "p_above_1", "rank", "place", "code", "trend"),
    *("excess_cases", "window_cases", "provisional", "weeks_behind", "reason", "notes"),
]
_ORDER = ("growing", "sudden_rise", "unclear", "declining", "unknown", "failed")
_MANY_PLACES = 40


@dataclass(frozen=True, eq=False)
class Ranking:
    """`table` has each place's headline, most urgent first, and a row of trend "failed" for each bad place.

    Growing places have a `rank`, by their `excess_cases`: the cases of the window beyond those that an Rt
    of 1 would give, at the lower end of Rt's interval. `estimates` holds the other places' `Rt`, by row.
    """

    table: pd.DataFrame
    estimates: tuple[Rt, ...]
    notes: tuple[Note, ...] = ()

    def by_week(self) -> pd.DataFrame:
        """Every place's weekly Rt in one table, in the ranking's order."""
        weekly = pd.concat([rt.table for rt in self.estimates], ignore_index=True)
        rows = np.repeat(np.arange(len(self.estimates)), [len(rt.table) for rt in self.estimates])
        return weekly.join(self.table[["place", "code"]].iloc[rows].reset_index(drop=True))

    def __str__(self) -> str:
        trends = Counter(self.table["trend"])
        counts = ", ".join(f"{trends[trend]:,} {trend}" for trend in _ORDER if trends[trend])
        return f"Places by the trend of transmission: {counts}."


def rank_places(places: Places, **settings: Any) -> Ranking:
    """`estimate_rt` with these settings for each place of `read_all_places`. A bad place stops no other."""
    done, failed, first_error = [], list(places.failed), None
    with progress.task("Estimating Rt", len(places.cases)) as advance:
        for cases in places.cases:
            try:
                rt = estimate_rt(cases, **settings)
                done.append((_row(cases, rt), rt))
            except InputError as error:
                failed.append(FailedPlace(cases.name, cases.code, str(error)))
                first_error = first_error or error
            advance(1)
    if not done:
        raise first_error or InputError("There are no places to rank.")

    rows, estimates = zip(*sorted(done, key=lambda pair: _urgency(pair[0])), strict=True)
    table = _table([*rows, *map(_failed_row, failed)])
    return Ranking(table, estimates, (*places.notes, *_shared_notes(estimates), *_ranking_notes(table)))


def _row(cases: Cases, rt: Rt) -> dict[str, Any]:
    row = {field.name: getattr(rt.headline, field.name) for field in fields(Headline)}
    if rt.headline.trend == "growing":
        row["excess_cases"] = row["window_cases"] * (row["lower"] - 1) / row["mean"]
    codes = dict.fromkeys(note.code for note in (*cases.notes, *rt.notes))
    return row | {"place": cases.name, "code": cases.code, "notes": " ".join(codes)}


def _failed_row(place: FailedPlace) -> dict[str, Any]:
    return {"place": place.name, "code": place.code, "trend": "failed", "reason": place.reason}


def _urgency(row: dict[str, Any]) -> tuple[int, float]:
    """Not by Rt itself, whose highest values are those of the smallest towns, by chance."""
    group = "sudden_rise" if row["reason"] == "sudden_rise" else row["trend"]
    evidence = {"growing": "excess_cases", "unclear": "p_above_1", "declining": "mean"}
    return _ORDER.index(group), -(row[evidence.get(group, "window_cases")] or 0)


def _table(rows: list[dict[str, Any]]) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=_COLUMNS)
    table["rank"] = (table.index + 1).where(table["trend"] == "growing")
    numbers = dict.fromkeys(["mean", "lower", "upper", "p_above_1", "excess_cases", "window_cases"], float)
    table = table.astype(numbers | {"rank": "Int64", "weeks_behind": "Int64", "week_start": "datetime64[ns]"})
    return table.assign(provisional=table["provisional"].eq(True))


def _shared_notes(estimates: tuple[Rt, ...]) -> list[Note]:
    """Those that hold for every place. The rest are named in each place's row."""
    return [note for note in estimates[0].notes if all(note in rt.notes for rt in estimates)]


def _ranking_notes(table: pd.DataFrame) -> list[Note]:
    notes = []
    if (estimated := int(table["mean"].count())) >= _MANY_PLACES:
        notes.append(
            Note(
                "some_grow_by_chance",
                "Among {count:place|places} with an estimate, some will seem to grow by chance. Trust those "
                "with many excess cases first.",
                count=estimated,
            )
        )
    if sudden := int((table["reason"] == "sudden_rise").sum()):
        notes.append(
            Note(
                "sudden_rises",
                "In {count:place|places}, listed after the growing ones, cases rose too suddenly to estimate "
                "Rt. Check each for an outbreak.",
                count=sudden,
            )
        )
    return notes
