import gc
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from actiscreen.cli.options import JsonOption
from actiscreen.cli.output import print_json, print_lines, say, warn
from actiscreen.cli.reading import ReadingFlags, reads_files
from actiscreen.cli.screening_options import AgeOption, BundleOption, DeviceOption, SexOption, SiteOption

app = typer.Typer()
# At Python's usual pace, sweeping the objects that the imports make takes a seventh of a day's screening.
_OBJECTS_PER_SWEEP = 50_000


@app.command()
@reads_files
def screen(
    sources: Annotated[list[str], typer.Argument(metavar="SOURCE...", help="Files, folders or subject:ID.")],
    options: ReadingFlags,
    bundle: BundleOption = None,
    age: AgeOption = None,
    sex: SexOption = None,
    device: DeviceOption = None,
    site: SiteOption = None,
    as_json: JsonOption = False,
    table: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write their scores and measures as CSV."),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the table if it exists.")] = False,
) -> None:
    """Score each 24 h of a recording, and overall.

    A source that cannot be read does not stop the others, but the exit code is then 2.
    """
    gc.set_threshold(_OBJECTS_PER_SWEEP)
    from actiscreen.cli.results_table import check_table_path, results_table
    from actiscreen.clinic.batch import Job, screen_sources
    from actiscreen.clinic.sources import expand_folders
    from actiscreen.wearer import Wearer

    job = Job(bundle, Wearer(age, sex, device, site), options, with_measures=table is not None)
    if table:
        check_table_path(table, sources, force)
    passed_over: list[str] = []
    found = expand_folders(sources, passed_over)
    found = [source for source in found if not (table and Path(source).resolve() == table.resolve())]
    warn(passed_over)
    outcomes = screen_sources(found, job)
    done = failed = 0
    with results_table(table) if table else nullcontext() as add_row:
        for outcome in outcomes:
            warn(outcome.warnings)
            if add_row:
                add_row(outcome)
            if outcome.error:
                say(f"error: {outcome.error}")
            if as_json and (len(found) > 1 or not outcome.error):
                print_json(outcome.json)
            elif not outcome.error:
                print_lines([""] * (done > 0) + outcome.lines)
            done, failed = done + (not outcome.error), failed + bool(outcome.error)
    if table or (failed and len(found) > 1):
        say(f"{done} of {len(found)} screened" + (f"; the table is {table}" if table else ""))
    raise typer.Exit(2 if failed else 0)
