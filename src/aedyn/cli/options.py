"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

RESULTS = Path("aedyn-results")

Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Folder for the results: whole files, or none.")
]
Json = Annotated[bool, typer.Option("--json", help="Print strict JSON.")]
Seed = Annotated[int | None, typer.Option(min=0, help="Fixes everything random.")]
