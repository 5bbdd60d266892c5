from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from actiscreen.cli.output import print_lines
from actiscreen_training.commands import options

app = typer.Typer()


@app.command()
def train(
    cohorts: options.CohortsArgument,
    out: Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="A new folder for the bundle.")],
    quick: options.QuickOption = False,
    shuffle_labels: options.ShuffleOption = False,
    seed: options.SeedOption = 0,
    name: options.NameOption = None,
    case: options.CaseOption = None,
    control: options.ControlOption = None,
    absolute_counts: options.AbsoluteOption = False,
    healthy: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Recordings of people without ADHD, to count false alarms on."),
    ] = None,
    by_age: Annotated[
        Path | None,
        typer.Option(metavar="COHORT", help="Other people, to show how the score varies with age."),
    ] = None,
    features: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PATTERN", help="Select from these, not the short list. '*' is all. Repeatable."
        ),
    ] = None,
    caution: Annotated[
        list[str] | None, typer.Option(metavar="TEXT", help="A further caution for the card. Repeatable.")
    ] = None,
    repeats: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Splits to average over. [default: 5 for a small cohort]"),
    ] = None,
    recipes_tried: Annotated[
        int,
        typer.Option(
            metavar="N", min=1, help="Recipes tried on these subjects, with this one: for the card."
        ),
    ] = 1,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Processes that evaluate. [default: one a core]")
    ] = None,
    weighted_maps: options.MapsOption = True,
    architecture: options.ArchitectureOption = options.Architecture.COMPACT,
    last_stage: options.LastStageOption = options.LastStage.SVM,
    window_s: options.WindowOption = None,
    min_power: options.MinPowerOption = None,
    epochs: options.EpochsOption = None,
    patience: options.PatienceOption = None,
    balance: options.BalanceOption = True,
    augment: options.AugmentOption = False,
    checkpoints: options.CheckpointsOption = None,
    strata: options.StrataOption = None,
    subtypes: options.SubtypesOption = None,
) -> None:
    """Evaluate, fit and export a bundle of models from one labelled cohort, or from several clinics'."""
    from actiscreen_training.extras import require_extra

    require_extra("train")

    from actiscreen_training.export.predictions import predictions_path
    from actiscreen_training.progress import Reporter
    from actiscreen_training.recipe import Recipe, Settings, Windows
    from actiscreen_training.train import train
    from actiscreen_training.workers import usable_cores

    recipe = Recipe.of(
        quick, architecture, epochs, patience, balance, checkpoints, strata, last_stage, augment
    )
    recipe = replace(recipe, weighted_maps=weighted_maps)
    chosen = (case, control, shuffle_labels, not absolute_counts, Windows(window_s, min_power), subtypes)
    settings = Settings(recipe, seed, *chosen, name, healthy, tuple(features or ()), tuple(caution or ()))
    settings = replace(
        settings, by_age=by_age, repeats=repeats, recipes_tried=recipes_tried, workers=jobs or usable_cores()
    )
    bundle = train(cohorts, out, settings, Reporter(), options.passphrase_of)
    print_lines(
        [
            f"Wrote the bundle {bundle.name} to {out}",
            f"Wrote each subject's out-of-fold scores, which are not for sharing, to {predictions_path(out)}",
            "",
            *bundle.card.lines(),
        ]
    )
