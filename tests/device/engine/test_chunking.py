"""However a stream is cut up, and whenever it is looked at, the engine gives the from-scratch answer."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from actiscreen import Engine, load_bundle, read
from actiscreen.engine.stream import DayStream
from actiscreen.features.names import DECIMATIONS_S
from actiscreen.signal.fragments import FRAGMENTS
from actiscreen_models.inputs import WindowSpec
from tests.support import plain_signal
from tests.support.plain_day import PlainDay
from tests.support.recordings import child, with_counts, with_gap, with_lossy_link

KINDS = (
    *(f"stats/{name}" for name in ("mean", "sd", "median", "iqr", "skewness", "kurtosis", "cv")),
    *(f"ctm/rho={radius}" for radius in range(101)),
)


@st.composite
def streams(draw):
    """Up to 60 h, so that the 28 h ring wraps twice."""
    start = draw(st.sampled_from(["2025-03-03T09:00:00", "2025-03-07T02:17:30", "2025-03-08T21:44:55"]))
    return (
        draw(st.integers(0, 3)),
        draw(st.sampled_from([3.3, 17.1, 24, 31.7, 60])),
        start,
        draw(st.sampled_from([1, 1, 5, 60])),
        draw(st.integers(0, 2**16)),
    )


def faulty(seed, hours, start, epoch_s, faults):
    rng = np.random.default_rng(faults)
    recording = child(seed, hours, start, epoch_s)
    recording = with_lossy_link(recording, rng, int(hours * rng.choice([0, 3, 60])), 20)
    gap_h, off_h = rng.uniform(0, hours, 2)
    recording = with_gap(recording, gap_h, gap_h + rng.choice([0, 0.4, 1.2, 9]))
    return with_counts(recording, off_h, off_h + rng.choice([0, 0, 1.7, 6]), 0), rng


def pieces(recording, rng):
    """Chunks of very unequal sizes. Those that hold nothing are never sent, as on a lost link."""
    sizes = np.exp(rng.uniform(0, np.log(len(recording) / 2), 400)).astype(int)
    cuts = np.cumsum(sizes)
    for first, end in pairwise([0, *cuts[cuts < len(recording)].tolist(), len(recording)]):
        chunk = recording.as_chunk().between(first, end)
        if end == len(recording) or not chunk.missing.all():
            yield chunk


def assert_same_minutes(minutes, plain):
    np.testing.assert_array_equal(minutes.counts[:, :-1], plain.minute_counts)
    for name in ("observed", "worn", "asleep", "resting"):
        np.testing.assert_array_equal(getattr(minutes, name), getattr(plain, name), name)


def assert_same_scores(snapshot, plain, bundle):
    assert_same_minutes(snapshot.minutes, plain)
    assert snapshot.valid == plain.complete
    expected = plain.scores(bundle)
    for name, score in snapshot.scores.items():
        if score is not None or snapshot.valid:
            assert score == pytest.approx(expected[name], abs=1e-5), name


@settings(max_examples=10)
@given(streams())
@example((1, 60, "2025-03-07T02:17:30", 1, 5))
def test_features_and_spectrograms_equal_numpy_and_scipy(stream):
    recording, rng = faulty(*stream)
    epoch_s = recording.info.epoch_s
    steps = [step for step in DECIMATIONS_S if step % epoch_s == 0]
    channels = ("vm", str(rng.choice(["axis1", "axis2", "axis3", "vm-rel"])))
    names = tuple(
        f"{kind}/{fragment}/{step}s/{channel}"
        for fragment in FRAGMENTS
        for step in steps
        for channel in channels
        for kind in KINDS
    )
    spec = WindowSpec.standard(epoch_s, "vm", relative=bool(rng.integers(2)))
    days = DayStream(recording.info)
    for chunk in pieces(recording, rng):
        list(days.feed(chunk))
        if rng.random() < 0.2:
            glance = days.last_24_hours()
            glance.features(names)
            glance.images(spec, glance.windows(spec, "wake")[-2:])

    day, plain = days.last_24_hours(), PlainDay(recording)
    assert_same_minutes(day.minutes, plain)
    np.testing.assert_allclose(day.features(names), plain.features(names), rtol=1e-6, atol=1e-8)
    for fragment in ("wake", "rest"):
        images = day.images(spec, day.windows(spec, fragment))
        np.testing.assert_allclose(images, plain.images(spec, fragment), rtol=1e-5, atol=1e-5)


def test_a_running_day_reuses_no_value_that_has_gone_stale():
    recording = child(0, 40, "2025-03-03T09:00:00", 5)
    names = (
        *(f"stats/mean/{part}/{series}" for part in FRAGMENTS for series in ("5s/vm", "60s/vm-rel")),
        "rhythm/iv/day/60s/vm",
    )
    days = DayStream(recording.info)
    for chunk in recording.chunks(43 * 12):
        days.push(chunk)
        fresh = DayStream(recording.info)
        fresh.push(recording.as_chunk().between(0, chunk.end))
        np.testing.assert_array_equal(
            days.last_24_hours().features(names), fresh.last_24_hours().features(names)
        )


@settings(max_examples=15)
@given(streams())
@example((1, 60, "2025-03-07T02:17:30", 1, 5))
def test_the_final_snapshot_equals_a_from_scratch_one(stream):
    recording, rng = faulty(*stream)
    bundle = load_bundle()
    engine, at_once = Engine(recording.info, bundle, history_every_min=240), Engine(recording.info, bundle)
    for chunk in pieces(recording, rng):
        engine.push(chunk)
        if rng.random() < 0.5:
            engine.signals()
    at_once.push(recording.as_chunk())

    plain = PlainDay(recording, epoch_s=bundle.epoch_s)
    assert_same_scores(engine.snapshot(), plain, bundle)
    for fragment, curve in engine.signals().ctm.items():
        np.testing.assert_allclose(curve, plain_signal.ctm(plain.series(fragment, 60, "vm"), range(101)))
    np.testing.assert_array_equal(engine.signals().spectrogram, at_once.signals().spectrogram)
    assert engine.finish().to_json() == at_once.finish().to_json()


@pytest.mark.parametrize("user", [1, 5, 9, 13])
def test_real_lossy_days_pushed_a_minute_at_a_time(data, user):
    recording, bundle = read(data / "mmash" / f"user_{user}.csv.gz"), load_bundle()
    engine = Engine(recording.info, bundle, history_every_min=30)
    for chunk in recording.chunks(59):
        engine.push(chunk)
    assert_same_scores(engine.snapshot(), PlainDay(recording, epoch_s=bundle.epoch_s), bundle)
