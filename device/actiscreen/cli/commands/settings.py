from typing import Annotated

import typer

from actiscreen.cli.options import JsonOption
from actiscreen.cli.output import print_json, print_lines
from actiscreen.cli.stored import open_store

app = typer.Typer()


@app.command()
def settings(
    clinic_name: Annotated[str | None, typer.Option(metavar="NAME", help="Printed on each page.")] = None,
    timezone: Annotated[str | None, typer.Option(metavar="ZONE", help="As in Europe/Madrid.")] = None,
    wear_hours: Annotated[int | None, typer.Option(metavar="H", help="How long a wearable stays on.")] = None,
    keep_due: Annotated[
        bool, typer.Option("--keep-due", help="With --wear-hours: watches that are out stay due as planned.")
    ] = False,
    language: Annotated[str | None, typer.Option(metavar="en|es", help="Of the home screen.")] = None,
    user_name: Annotated[str | None, typer.Option(metavar="NAME", help="Who acts, in the history.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Show the clinic's settings, or change them. An empty text clears one."""
    from actiscreen.clinic.roster import change_wear_hours

    given = {
        "clinic_name": clinic_name,
        "timezone": timezone,
        "wear_hours": wear_hours,
        "language": language,
        "user_name": user_name,
    }
    with open_store() as store, store.transaction(write=any(one is not None for one in given.values())):
        if wear_hours is not None:
            change_wear_hours(store, wear_hours, for_watches_out=not keep_due)
        for name, value in given.items():
            if value is not None and name != "wear_hours":
                setattr(store.settings, name, None if value == "" else value)
        kept = {name: getattr(store.settings, name) for name in given}
    if as_json:
        print_json(kept)
    else:
        print_lines(f"{name.replace('_', '-'):<12} {value or '-'}" for name, value in kept.items())
