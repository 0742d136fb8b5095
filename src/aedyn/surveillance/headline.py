"""The one answer that a series of Rt gives to "is transmission growing now?"."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

import numpy as np

from aedyn.surveillance.counts import Counts
from aedyn.surveillance.renewal import Estimates

Trend = Literal["growing", "declining", "unclear", "unknown"]

# An estimate older than two generations of the virus says nothing about the present.
_STALE_WEEKS = 8

_TRENDS = {
    "growing": "Transmission is growing",
    "declining": "Transmission is declining",
    "unclear": "It is unclear whether transmission is growing",
    "unknown": "The trend is unknown",
}
REASONS = {
    "no_cases": "the series has no cases",
    "too_short": "the series has too few settled weeks to estimate Rt",
    "missing": "weeks are missing around the last settled one",
    "zeros": "no cases were reported around the last settled week",
    "few_cases": "there are too few recent cases to estimate Rt",
    "sudden_rise": "cases have appeared after weeks of few or none, too suddenly to estimate Rt",
    "stale": "reporting seems to have stopped long before the series ends",
    "overtaken": "later, provisional weeks no longer show what the last settled week did",
    "holiday": "fewer cases are reported over the year-end holidays, so the fall may not be real",
}


@dataclass(frozen=True)
class Headline:
    """The trend, and the week that it rests on, which is `weeks_behind` the last of the series.

    The trend is growing or declining only if the whole 95% interval says so. `reason` says why it is
    unknown, or unclear despite its interval. `provisional` marks growth seen in weeks that may still gain
    cases. `window_cases` are those of the window that ends in the week. What is not known is None.
    """

    trend: Trend
    week_start: date | None = None
    mean: float | None = None
    lower: float | None = None
    upper: float | None = None
    p_above_1: float | None = None
    provisional: bool = False
    reason: str | None = None
    weeks_behind: int | None = None
    window_cases: float | None = None

    def __str__(self) -> str:
        verdict = _TRENDS[self.trend] + (f": {REASONS[self.reason]}." if self.reason else ".")
        if self.week_start is None:
            return verdict
        which = "provisional" if self.provisional else "the last settled"
        if self.weeks_behind:
            which += f", {self.weeks_behind} before the series' last"
        week = f"the week of {self.week_start} ({which})"
        if self.mean is None:
            return f"{verdict} Cases in the window up to {week}: {self.window_cases:,.0f}."
        return f"{verdict} Rt was {self.mean:.2f} (95% interval {self.lower:.2f}–{self.upper:.2f}) in {week}."


def choose_headline(counts: Counts, estimates: Estimates, window: int, provisional_weeks: int) -> Headline:
    """Growth in the latest provisional weeks, which late reports can only add to; else the last settled."""
    if not np.any(counts.cases > 0):
        return Headline("unknown", reason="no_cases")
    weeks = np.arange(counts.cases.size)
    last_reported = weeks[~np.isnan(counts.cases)][-1]
    recent = counts.provisional & (weeks >= last_reported - provisional_weeks)
    settled = weeks[~counts.provisional]

    if (growing := weeks[recent & (estimates.lower > 1)]).size:
        return _unless_stale(_of_week(counts, estimates, growing[-1]))
    if settled.size == 0 or estimates.withheld[settled[-1]] == "start":
        return Headline("unknown", reason="too_short")
    headline = _of_week(counts, estimates, settled[-1])
    sudden = weeks[recent & (estimates.withheld == "sudden_rise")]
    if sudden.size and headline.trend != "growing":
        return _of_week(counts, estimates, sudden[-1])

    nowcast_weeks = weeks[(counts.nowcast_sd > 0) & (weeks > settled[-1]) & ~np.isnan(estimates.mean)]
    nearly_settled = nowcast_weeks[nowcast_weeks <= last_reported - provisional_weeks]
    if not nearly_settled.size:
        headline = _unless_stale(headline, provisional_weeks)
    elif headline.trend in ("growing", "declining") and headline.trend != _trend(
        estimates, nearly_settled[-1]
    ):
        return replace(headline, trend="unclear", reason="overtaken")
    if headline.trend == "declining" and _rests_on_holidays(counts, settled[-1], window):
        return replace(headline, trend="unclear", reason="holiday")
    return headline


def _trend(estimates: Estimates, week: int) -> Trend:
    if estimates.withheld[week]:
        return "unknown"
    return "growing" if estimates.lower[week] > 1 else "declining" if estimates.upper[week] < 1 else "unclear"


def _of_week(counts: Counts, estimates: Estimates, week: int) -> Headline:
    values = (estimates.mean, estimates.lower, estimates.upper, estimates.p_above_1)
    mean, lower, upper, p_above_1 = (None if estimates.withheld[week] else float(v[week]) for v in values)
    return Headline(
        _trend(estimates, week),
        counts.day(week),
        mean,
        lower,
        upper,
        p_above_1,
        provisional=bool(counts.provisional[week]),
        reason=str(estimates.withheld[week]) or None,
        weeks_behind=int(counts.cases.size - 1 - week),
        window_cases=float(estimates.window_cases[week]),
    )


def _unless_stale(headline: Headline, provisional_weeks: int = 0) -> Headline:
    if (headline.weeks_behind or 0) > max(_STALE_WEEKS, provisional_weeks):
        return replace(headline, trend="unknown", reason="stale")
    return headline


def _rests_on_holidays(counts: Counts, week: int, window: int) -> bool:
    """Whether the window holds any day from 24 December to 1 January."""
    starts = (counts.day(each) for each in range(max(week - window + 1, 0), week + 1))
    return any((start.month, start.day) >= (12, 18) or (start.month, start.day) == (1, 1) for start in starts)
