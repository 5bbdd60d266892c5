"""One day's explanation."""

import math
from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from typing import Any

from actiscreen.engine import COMBINED, Screening, Snapshot, iter_days, screen_recording
from actiscreen.engine.day import Day
from actiscreen.screening.explain.feature_effects import FeatureEffect, feature_effects
from actiscreen.screening.explain.hours import Hour, hour_effects
from actiscreen.screening.explain.maps import FragmentMap, fragment_maps
from actiscreen.screening.explain.words import Translate, hours_sentence, network_sentence
from actiscreen.text.formats import iso
from actiscreen_bridge.errors import InputError
from actiscreen_bridge.samples import Recording
from actiscreen_models.bundle import Bundle
from actiscreen_models.members.classifier import Classifier
from actiscreen_models.members.networks import Networks


@dataclass(frozen=True, eq=False)
class Explanation:
    """`maps` is empty for a bundle without networks, and `features` for one without a classifier.

    `features_model` names the member that `features` are of.
    """

    day: Snapshot
    score: float
    hours: tuple[Hour, ...]
    maps: tuple[FragmentMap, ...]
    features: tuple[FeatureEffect, ...]
    features_model: str | None = None

    @property
    def start(self) -> datetime:
        return self.day.start

    @property
    def end(self) -> datetime:
        return self.day.end

    @property
    def sentences(self) -> tuple[str, ...]:
        return self.sentences_in(str)

    def sentences_in(self, gettext: Translate) -> tuple[str, ...]:
        hours = hours_sentence(self.score, self.hours, gettext)
        return (hours, network_sentence(self.maps, gettext)) if self.maps else (hours,)

    def to_json(self) -> dict[str, Any]:
        return {
            "day": self.day.to_json(),
            "sentences": list(self.sentences),
            "hours": [
                {
                    "start": iso(hour.start),
                    "end": iso(hour.end),
                    "state": hour.state,
                    "effects": dict(hour.effects),
                }
                for hour in self.hours
            ],
            "maps": {found.fragment: _map_json(found) for found in self.maps},
            "features_model": self.features_model,
            "features": [_effect_json(feature) for feature in self.features],
        }


def _map_json(found: FragmentMap) -> dict[str, Any]:
    return {
        "windows": found.windows,
        "positive_windows": found.positive_windows,
        "cycles_s": list(found.cycles_s),
        "frequencies_hz": found.spec.frequencies_hz.tolist(),
        "profile": found.profile.round(5).tolist(),
        "window_start": iso(found.start),
        "minutes": found.spec.column_minutes.tolist(),
        "relevance": found.relevance.round(5).tolist(),
    }


def _effect_json(feature: FeatureEffect) -> dict[str, Any]:
    def known(value: float) -> float | None:
        return value if math.isfinite(value) else None

    return {
        "name": feature.name,
        "value": known(feature.value),
        "control_quartiles": list(map(known, feature.controls)),
        "case_quartiles": list(map(known, feature.cases)),
        "effect": feature.effect,
    }


def explain_day(day: Day, scored: Snapshot, bundle: Bundle) -> Explanation | None:
    """None while the day has no combined score."""
    if (score := scored.scores[COMBINED]) is None:
        return None
    members = {name: bundle.members[name] for name in bundle.combined_members}
    networks = next((member for member in members.values() if isinstance(member, Networks)), None)
    name, classifier = next(
        ((name, member) for name, member in members.items() if isinstance(member, Classifier)), (None, None)
    )
    return Explanation(
        scored,
        score,
        hour_effects(day, bundle),
        fragment_maps(day, networks) if networks else (),
        feature_effects(day, classifier) if classifier else (),
        name,
    )


def _most_typical(screening: Screening) -> int:
    result = screening.score or 0.0
    scores = [day.scores[COMBINED] for day in screening.days]
    distances = [math.inf if score is None else round(abs(score - result), 9) for score in scores]
    return distances.index(min(distances)) + 1


def explain_recording(recording: Recording, bundle: Bundle, day: int | None = None) -> Explanation | None:
    """`day` counts from 1; by default it is the one scored nearest the result. None if it has no score."""
    screening = screen_recording(recording, bundle)
    number = _most_typical(screening) if day is None else day
    if not 1 <= number <= len(screening.days):
        raise InputError(f"there is no day {number}: the recording has {len(screening.days)}")
    chosen = next(islice(iter_days(recording, bundle.epoch_s), number - 1, None))
    return explain_day(chosen, screening.days[number - 1], bundle)
