"""The files of an assessment or a plan."""

import os
from pathlib import Path

from aedyn.output.folder import write_folder
from aedyn.output.formats import to_csv, to_json
from aedyn.planning.results import Plan
from aedyn.report.city.icalendar import to_ics
from aedyn.report.city.language import Language, load_language
from aedyn.report.city.page import to_html
from aedyn.workflows.assess import Assessment


def write_report(assessment: Assessment, out: str | os.PathLike[str], lang: str = "en") -> Path:
    """Write `report.html`, `summary.json`, the calendar and the figures' tables in the folder `out`.

    `lang` is "en" or "pt". Returns the page's path.
    """
    language = load_language(lang)
    tables = {"months": assessment.mosquito.months, "usual_year": assessment.mosquito.days}
    if assessment.city.cases and assessment.rt and assessment.outbreaks:
        tables["cases"], tables["rt"] = assessment.city.cases.table, assessment.rt.table
        tables["outbreaks"], tables["outbreak_points"] = (
            assessment.outbreaks.table,
            assessment.outbreaks.points,
        )
    files = {
        "report.html": to_html(assessment, language),
        "summary.json": to_json(assessment.to_dict()),
        **{f"{name}.csv": to_csv(table) for name, table in tables.items()},
        **plan_files(assessment.plan, language),
    }
    write_folder(out, "city", files)
    return Path(out, "report.html")


def plan_files(plan: Plan, language: Language) -> dict[str, str]:
    if plan.calendar is None:
        return {}
    tables = {"calendar": plan.calendar.rounds, "usual_season": plan.usual_season}
    if plan.fit:
        tables |= {"fit_seasons": plan.fit.seasons, "fit_weeks": plan.fit.weeks}
    files = {f"{name}.csv": to_csv(table) for name, table in tables.items()}
    if len(plan.calendar.rounds):
        files["calendar.ics"] = to_ics(plan, plan.calendar, language)
    return files
