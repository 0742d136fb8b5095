"""Warnings as values: they travel with a result, and are worded only when shown."""

import calendar
from dataclasses import dataclass
from string import Formatter
from typing import Any


class Wording(Formatter):
    """`str.format`, plus lists, month names (`{m:month}`) and plurals (`{n:day|days}`: "1 day", "3 days")."""

    def format_field(self, value: Any, format_spec: str) -> str:
        if "|" in format_spec:
            singular, plural = format_spec.split("|")
            return f"{self.format_field(value, ',.0f')} {singular if value == 1 else plural}"
        if isinstance(value, list | tuple):
            return ", ".join(self.format_field(item, format_spec) for item in value)
        return self.format_value(value, format_spec)

    def format_value(self, value: Any, format_spec: str) -> str:
        return calendar.month_name[value] if format_spec == "month" else format(value, format_spec)


@dataclass(frozen=True, init=False)
class Note:
    """Something the reader of a result should know. `code` is stable; the sentence may be reworded."""

    code: str
    template: str
    values: dict[str, Any]

    def __init__(self, code: str, template: str, /, **values: Any) -> None:
        self.__dict__.update(code=code, template=template, values=values)

    def __str__(self) -> str:
        return Wording().format(self.template, **self.values)

    def __repr__(self) -> str:
        return f"Note({self.code!r}, {str(self)!r})"

    def __hash__(self) -> int:
        return hash((self.code, str(self)))
