"""What the engine returns. Everything here is immutable, and safe to hand to another thread."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from statistics import fmean
from typing import Any

from actiscreen.engine.wear_day import WearDay
from actiscreen.features.series import Minutes
from actiscreen.text.formats import iso
from actiscreen_bridge.samples import Interval
from actiscreen_models.bundle import COMBINED as COMBINED
from actiscreen_models.bundle import Bundle
from actiscreen_models.calibration import Band
from actiscreen_models.members import Prediction
from actiscreen_models.members.networks import NetworkDetail, SubtypeResult
from actiscreen_models.scope import OutOfScope
from actiscreen_reasons import N_, Reason, ReasonCode, Term
from actiscreen_reasons.stored import as_reason

_ALWAYS_REPORTED = ("svm", "som", "cnn")


class Unscored(ReasonCode):
    NO_VALID_DAY = N_("no valid day: a score needs 22 h of wear in one 24 h day")
    WAITING = N_("no score: a model needs {what}")


def _interval_json(interval: Interval) -> dict[str, str | None]:
    return {"start": iso(interval.start), "end": iso(interval.end)}


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Up to 24 hours, scored. Until it is `valid`, its scores are provisional and it has no band.

    `predictions` has each of the bundle's models and "combined". `rest_parts` has the longest first. Times
    are naive, on the recording's own clock, and `wear_hours` counts what was both worn and observed.
    """

    day: WearDay
    predictions: Mapping[str, Prediction]
    band: Band | None
    mismatches: tuple[Reason, ...]

    @property
    def start(self) -> datetime:
        return self.day.start

    @property
    def end(self) -> datetime:
        return self.day.end

    @property
    def minutes(self) -> Minutes:
        return self.day.minutes

    @property
    def wear_hours(self) -> float:
        return self.day.wear_hours

    @property
    def flaws(self) -> tuple[Reason, ...]:
        return self.day.flaws

    @property
    def rest_parts(self) -> tuple[Interval, ...]:
        return self.day.rest_parts

    @property
    def rest_corrected(self) -> bool:
        return any(part.is_moved for part in self.day.rest)

    @property
    def opinions(self) -> Mapping[str, Prediction]:
        """`predictions` under its first released name."""
        return self.predictions

    @property
    def valid(self) -> bool:
        return not self.flaws

    @property
    def in_scope(self) -> bool:
        return not self.mismatches

    @property
    def shown_band(self) -> Band | None:
        """The band if it may be put into words, which is only in scope."""
        return self.band if self.in_scope else None

    @property
    def span_hours(self) -> float:
        return len(self.minutes) / 60

    @property
    def rest(self) -> Interval | None:
        return self.rest_parts[0] if self.rest_parts else None

    @property
    def scores(self) -> dict[str, float | None]:
        """From 0 to 1, by model. None before an hour awake, and for a finished day that is not valid."""
        return {name: prediction.score for name, prediction in self.predictions.items()}

    @property
    def subtype(self) -> SubtypeResult | None:
        """Only from a bundle that was trained with subtypes."""
        details = (prediction.detail for prediction in self.predictions.values())
        return next((detail.subtype for detail in details if isinstance(detail, NetworkDetail)), None)

    @property
    def remarks(self) -> tuple[Reason, ...]:
        of_models = (
            as_reason(prediction.note) for prediction in self.predictions.values() if prediction.note
        )
        return (*self.day.notes, *of_models)

    @property
    def notes(self) -> tuple[str, ...]:
        """`remarks` in English."""
        return tuple(remark.text for remark in self.remarks)

    def to_json(self) -> dict[str, Any]:
        return {
            "start": iso(self.start),
            "end": iso(self.end),
            "valid": self.valid,
            "reasons": [flaw.text for flaw in self.flaws],
            "wear_hours": round(self.wear_hours, 2),
            "rest": _interval_json(self.rest) if self.rest else {"start": None, "end": None},
            "rest_parts": [_interval_json(part) for part in self.rest_parts],
            "rest_corrected": self.rest_corrected,
            "scores": dict.fromkeys(_ALWAYS_REPORTED) | self.scores,
            "band": self.band,
            "subtype": self.subtype.to_json() if self.subtype else None,
            "in_scope": self.in_scope,
            "scope_reasons": [mismatch.text for mismatch in self.mismatches],
            "notes": list(self.notes),
        }


@dataclass(frozen=True)
class ScorePoint:
    """The running scores `span_min` minutes into a stream."""

    span_min: int
    time: datetime
    valid: bool
    predictions: Mapping[str, Prediction]

    @property
    def opinions(self) -> Mapping[str, Prediction]:
        """`predictions` under its first released name."""
        return self.predictions


@dataclass(frozen=True)
class Screening:
    """A recording's days, and the result: the mean combined score of the valid ones.

    `wearer_mismatches` are the reasons for research-only that hold whatever the days were like.
    """

    bundle: Bundle
    days: tuple[Snapshot, ...]
    wearer_mismatches: tuple[Reason, ...]

    @property
    def scored_days(self) -> tuple[Snapshot, ...]:
        return tuple(day for day in self.days if day.predictions[COMBINED].score is not None)

    @property
    def score(self) -> float | None:
        """From 0 to 1, or None without a valid day. It is not the chance of ADHD."""
        scores = [score for day in self.days if (score := day.predictions[COMBINED].score) is not None]
        return fmean(scores) if scores else None

    @property
    def band(self) -> Band | None:
        """Lower, inconclusive or higher. It is given out of scope too, so read `in_scope` with it."""
        score = self.score
        return None if score is None else self.bundle.bands.cuts(len(self.scored_days)).band(score)

    @property
    def subtype(self) -> SubtypeResult | None:
        results = [day.subtype for day in self.scored_days if day.subtype]
        return SubtypeResult.mean_of(results) if results else None

    @property
    def mismatches(self) -> tuple[Reason, ...]:
        """One odd day in a week does not put the result out of scope; half of the days do."""
        days = self.scored_days
        odd = [mismatch for day in days for mismatch in day.mismatches if mismatch.kind == "day"]
        if not odd or 2 * len(odd) < len(days):
            return self.wearer_mismatches
        many = OutOfScope.ODD_DAYS(odd=len(odd), count=len(days)).of_kind("day")
        return (*self.wearer_mismatches, odd[0] if len(days) == 1 else many)

    @property
    def in_scope(self) -> bool:
        return self.score is not None and not self.mismatches

    @property
    def shown_band(self) -> Band | None:
        """The band if it may be put into words, which is only in scope."""
        return self.band if self.in_scope else None

    @property
    def banded_days(self) -> int | None:
        """The number of days whose cuts and rates apply; None for those of whole recordings."""
        return self.bundle.bands.fitted_days(len(self.scored_days))

    @property
    def why_unscored(self) -> Reason | None:
        if self.score is not None:
            return None
        predictions = (
            prediction for day in self.days if day.valid for prediction in day.predictions.values()
        )
        wait = next(filter(None, (prediction.waiting_for for prediction in predictions)), None)
        return Unscored.WAITING(what=Term(wait)) if wait else Unscored.NO_VALID_DAY()

    @property
    def reasons(self) -> tuple[str, ...]:
        """Why there is no score, and why it is, or would be, research-only."""
        return tuple(reason.text for reason in (self.why_unscored, *self.mismatches) if reason)

    def to_json(self) -> dict[str, Any]:
        return {
            "bundle": {"name": self.bundle.name, "checksum": self.bundle.checksum},
            "days": [day.to_json() for day in self.days],
            "result": {
                "score": self.score,
                "band": self.band,
                "in_scope": self.in_scope,
                "reasons": list(self.reasons),
                "scored_days": len(self.scored_days),
                "subtype": self.subtype.to_json() if self.subtype else None,
            },
        }
