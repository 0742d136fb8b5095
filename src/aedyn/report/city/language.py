"""The report's words, kept in `text/`, with numbers and dates as each language writes them."""

import tomllib
from collections.abc import Sequence
from datetime import date
from functools import cache, reduce
from importlib.resources import files
from numbers import Real
from operator import getitem
from typing import Any

from babel import Locale
from babel.dates import format_date
from babel.lists import format_list
from babel.numbers import get_decimal_symbol, get_group_symbol

from aedyn.errors import unknown_name
from aedyn.notes import Note, Wording

LANGUAGES = ("en", "pt")


class Language(Wording):
    """Besides `Wording`'s, a field may be `{m:months}` ("May to July") or a date in a style of `[dates]`."""

    def __init__(self, text: dict[str, Any]) -> None:
        self._text = text
        self._locale = Locale.parse(text["locale"], sep="-")
        self.code = self._locale.language
        marks = get_group_symbol(self._locale) + get_decimal_symbol(self._locale)
        self._marks = str.maketrans(",.-", marks + "−")

    def entry(self, key: str) -> Any:
        return reduce(getitem, key.split("."), self._text)

    def say(self, key: str, /, **values: Any) -> str:
        return self.format(self.entry(key), **values)

    def note(self, note: Note) -> str:
        """English notes are worded where they arise, so only other languages list them."""
        return self.format(self._text.get("notes", {}).get(note.code, note.template), **note.values)

    def phrase(self, english: str) -> str:
        """A fixed phrase from elsewhere in aedyn, such as a parameter's meaning."""
        return self._text.get("phrases", {}).get(english, english)

    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec == "months":
            return self._month_spans(value)
        if isinstance(value, list | tuple):
            return format_list([self.format_field(item, format_spec) for item in value], locale=self._locale)
        return super().format_field(value, format_spec)

    def format_value(self, value: Any, format_spec: str) -> str:
        if format_spec in ("month", "mon"):
            name = self._locale.months["format"]["wide"][value]
            return name if format_spec == "month" else name[:3]
        if isinstance(value, date):
            return format_date(value, self._text["dates"][format_spec or "long"], self._locale)
        text = format(value, format_spec)
        return text.translate(self._marks) if isinstance(value, Real) else text

    def _month_spans(self, months: Sequence[int]) -> str:
        spans = []
        for first in (month for month in months if (month - 2) % 12 + 1 not in months):
            last = first
            while last % 12 + 1 in months:
                last = last % 12 + 1
            spans.append(self.say("months.one" if last == first else "months.span", first=first, last=last))
        return self.format_field(spans, "") or self.say("months.all")


@cache
def load_language(lang: str) -> Language:
    if lang not in LANGUAGES:
        raise unknown_name("language", lang, LANGUAGES)
    return Language(
        tomllib.loads(files(__package__).joinpath(f"text/{lang}.toml").read_text(encoding="utf-8"))
    )
