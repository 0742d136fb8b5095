"""Which places a table holds, and which of them the user means."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aedyn.errors import InputError
from aedyn.inputs.layouts import column_for, columns_for
from aedyn.inputs.names import fold, listing, nearest_names
from aedyn.inputs.normals import find_capital
from aedyn.inputs.numbers import digits
from aedyn.inputs.table import Column, Indices, Table, is_blank

# IBGE's code of a municipality starts with its state's.
_STATES = dict(
    re.findall(
        r"(\d\d)(\w\w)",
        "11RO 12AC 13AM 14RR 15PA 16AP 17TO 21MA 22PI 23CE 24RN 25PB 26PE 27AL 28SE 29BA 31MG 32ES 33RJ 35SP "
        "41PR 42SC 43RS 50MS 51MT 52GO 53DF",
    )
)
_UNKNOWN = re.compile(r"(?i)ignorad|^em branco")
WHOLE_STATE, REGION = " (state)", " (region)"


@dataclass(frozen=True)
class Place:
    """As much as a file says of a place, which may be nothing."""

    name: str | None = None
    code: str | None = None
    state: str | None = None

    @classmethod
    def parse(cls, label: str, code: str = "", state: str = "") -> "Place":
        """From a name, a code, or both as TabNet writes them: "330630 VOLTA REDONDA"."""
        label, code, state = ("" if is_blank(text) else text for text in (label, code, state))
        label, code = digits(label), digits(code)
        if not label and not code:
            label, state = state, ""
        if match := re.fullmatch(r"(\d{6,7})(?:[\s-]+(\D.*))?", label):
            code, label = match[1], match[2] or ""
        elif (match := re.fullmatch(r"(\d\d) (\D+)", label)) and match[1] in _STATES:
            code, label = match[1], match[2] + WHOLE_STATE
        elif not re.fullmatch(r"\d{6,7}", code):
            code, label = "", label or code
        return cls.with_code(code, label) if code else cls(label or None, None, state or None)

    @classmethod
    def with_code(cls, code: str, name: str = "") -> "Place":
        capital = find_capital(code)
        return cls(capital.name if capital else name or None, code or None, _STATES.get(code[:2]))

    @cached_property
    def key(self) -> tuple[str, ...]:
        """Equal for one place, however two files spell it. IBGE's seventh digit is only a check digit."""
        return (self.code[:6],) if self.code else (fold(self.name or ""), fold(self.state or ""))

    @property
    def is_stated(self) -> bool:
        return bool(self.name or self.code)

    @property
    def is_known(self) -> bool:
        """Stated, and not the place where a file puts the cases whose place was not recorded."""
        return self.is_stated and (self.code or "")[2:6] != "0000" and not _UNKNOWN.search(self.name or "")

    def __str__(self) -> str:
        name = "/".join(filter(None, (self.name, self.state))) if self.name else ""
        return f"{name} ({self.code})" if name and self.code else name or self.code or "an unnamed place"

    def is_called(self, wanted: str) -> bool:
        if wanted.isdecimal():
            return wanted[:6] == (self.code or "")[:6] or wanted == self.name
        name = self.name or ""
        if _letters(name)[:2] != _letters(wanted)[:2] and not wanted[:1].isdecimal():
            return False
        spellings = [name, f"{name} {self.state}", f"{self.code} {name}", str(self)]
        if not find_capital(wanted):
            spellings.append(name.removesuffix(WHOLE_STATE))
        return _letters(wanted) in map(_letters, spellings)


def _letters(name: str) -> str:
    return fold(name).replace(" ", "")


def rows_by_place(table: Table, values: Column | None = None) -> dict[Place, Indices]:
    """`values` is the column being read, whose name may end in the place's code, as in casos_2611606."""
    name, state = column_for(table, "name"), column_for(table, "state")
    code = _column_of_codes(table) or _infodengue_codes(table)
    if not name and not code and (not state or len(state.texts) == 1):
        suffix = re.search(r"(?<!\d)\d{6,7}$", values.name) if values else None
        return {Place.parse(suffix[0] if suffix else ""): np.arange(len(table))}
    columns = [column and _unmerged(column) for column in (name, code, state)]
    combined = np.zeros(len(table), dtype=np.int64)
    for column in filter(None, columns):
        combined = combined * len(column.texts) + column.codes
    order = np.argsort(combined, kind="stable")
    found: dict[tuple[str, ...], tuple[Place, list[Indices]]] = {}
    for rows in np.split(order, np.flatnonzero(np.diff(combined[order])) + 1):
        place = Place.parse(*(column.texts[column.codes[rows[0]]] if column else "" for column in columns))
        found.setdefault(place.key, (place, []))[1].append(rows)
    if len(found) > 1:
        found.pop(Place("Total").key, None)
    return {place: np.sort(np.concatenate(rows)) for place, rows in found.values()}


def _unmerged(column: Column) -> Column:
    """Where each name stands once, above a run of blanks, the cells were merged."""
    is_named = ~column.passes(is_blank)
    heads_runs = is_named[0] and not is_named[1:2].any()
    return column.filled_down() if heads_runs and is_named.sum() == len(column.filled_texts) else column


def _column_of_codes(table: Table) -> Column | None:
    coded = (c for c in columns_for(table, "code") if c.mostly(lambda text: Place.parse("", text).code))
    return next(coded, None)


def _infodengue_codes(table: Table) -> Column | None:
    """InfoDengue's `id` starts with the place's code, unless a spreadsheet has rounded it away."""
    if not (column := column_for(table, "record_id")):
        return None
    starts = column.rewritten(lambda text: re.sub(r"[., ]", "", text))
    has_code = starts.passes(lambda text: re.match(r"\d{7}0?(19|20)\d\d", text)).all()
    return starts.rewritten(lambda text: text[:7]) if has_code else None


def choose(places: Collection[Place], wanted: str | int | None, source: str) -> Place:
    """The place that the user means, among those that the files state."""
    if wanted is None:
        if len(places) > 1:
            raise InputError(
                f"{source} holds {len(places):,} places: {listing(places, 5)}. Choose one with --place, or "
                "as the argument of `assess` or `plan`."
            )
        return next(iter(places), Place())
    wanted = str(wanted).strip()
    capital = find_capital(wanted)
    matches = [place for place in places if place.is_called(wanted)] or [
        place for place in places if capital and not place.code and place.is_called(capital.name)
    ]
    if len(matches) > 1:
        raise InputError(f"{wanted!r} may be {listing(matches, 12)}. Give its code, or its name and state.")
    if matches:
        return matches[0]
    if len(places) > 1:
        raise _not_found(places, wanted, source)
    only = next(iter(places), Place())
    by_code = wanted.isdecimal()
    if (only.code and (by_code or capital)) or (only.name and (not by_code or capital or _is_wider(only))):
        raise InputError(
            f"{source} is for {only}, not for {wanted!r}. Check the file, or leave the place out."
        )
    return only


def _is_wider(place: Place) -> bool:
    return place.name == "Brasil" or (place.name or "").endswith((WHOLE_STATE, REGION))


def _not_found(places: Collection[Place], wanted: str, source: str) -> InputError:
    named = [place for place in places if place.name]
    if wanted.isdecimal():
        is_code = len(wanted) in (6, 7)
        hint = "A place with no cases may have no row." if is_code else "A code has 6 or 7 digits."
    elif len(named) < len(places) / 2:
        hint = "It has codes and no names: give the place's IBGE code."
    elif nearest := nearest_names(wanted, (str(place.name) for place in named)):
        hint = f"Did you mean {listing(place for name in nearest for place in named if place.name == name)}?"
    else:
        hint = f"It holds {listing(places, 5)}."
    return InputError(f"{source} has no place {wanted!r}. {hint}")
