import subprocess
import sys
from datetime import datetime

import pytest

import actiscreen
from actiscreen.simulation import write_recording
from actiscreen.store import Store
from tests.support.recordings import child


def test_every_public_name_exists_and_no_other():
    assert all(callable(getattr(actiscreen, name)) for name in actiscreen.__all__)
    with pytest.raises(AttributeError):
        actiscreen.screen_recording  # noqa: B018


def test_a_file_and_a_stream_give_the_same_screening(tmp_path):
    write_recording(child(epoch_s=10), tmp_path / "day.csv")
    recording = actiscreen.read(tmp_path / "day.csv")
    engine = actiscreen.Engine(recording.info, actiscreen.load_bundle())
    for chunk in recording.chunks(1000):
        engine.push(chunk)
    screening = actiscreen.screen(tmp_path / "day.csv")
    assert 0 < screening.score < 1
    assert engine.finish().to_json() == screening.to_json()


def test_simulated_data_cannot_be_declared_in_scope():
    screening = actiscreen.screen(child(epoch_s=60), age=30, device="actiwatch", site="wrist")
    assert "simulated" in screening.reasons[0]


@pytest.mark.parametrize(
    ("facts", "cause"), [({"age": -1}, "age"), ({"age": float("nan")}, "age"), ({"sex": "3"}, "sex")]
)
def test_impossible_facts_are_refused(facts, cause):
    with pytest.raises(actiscreen.InputError, match=cause):
        actiscreen.screen(child(epoch_s=60), **facts)


def modules_after(*arguments):
    program = (
        "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr));"
        "from actiscreen.cli.main import main; main()"
    )
    ran = subprocess.run(
        [sys.executable, "-c", program, *arguments], capture_output=True, text=True, check=True
    )
    return set(ran.stderr.split())


def test_help_imports_nothing_heavy():
    assert {"typer", "numpy", "numba", "textual", "rich"} & modules_after("--help") == {"typer"}


def test_the_measures_of_a_file_of_counts_need_nothing_compiled(data):
    source = data / "formats" / "agd" / "bhelsel_1s_wrist_21h.agd"
    assert "numba" not in modules_after("measures", source, "--timetable", "Mon-Fri 09:00-15:00")


def test_screening_imports_no_training_library(tmp_path):
    write_recording(child(epoch_s=60), tmp_path / "day.csv")
    heavy = {"onnxruntime", "torch", "sklearn", "onnx", "pandas", "matplotlib", "textual"}
    assert heavy & modules_after("screen", tmp_path / "day.csv") == {"onnxruntime"}


def test_a_stored_recording_keeps_its_corrections_however_it_is_scored(cli, tmp_path):
    write_recording(child(epoch_s=60), tmp_path / "day.csv")
    cli("subjects", "add", "kid")
    cli("subjects", "import", "kid", tmp_path / "day.csv")
    with Store() as store:
        store.diary.mark("kid", "watch-off", datetime(2025, 3, 3, 12), datetime(2025, 3, 3, 15))
    recording, bundle = actiscreen.read("subject:kid"), actiscreen.load_bundle()
    plain = actiscreen.read(tmp_path / "day.csv")
    engines = [
        actiscreen.Engine(recording.info, bundle),
        actiscreen.Engine(plain.info, bundle, corrections=recording.info.corrections),
    ]
    for engine in engines:
        engine.push(recording.as_chunk())
    screenings = [
        actiscreen.screen("subject:kid"),
        actiscreen.screen(recording),
        *(e.finish() for e in engines),
    ]
    assert [screening.days[0].wear_hours for screening in screenings] == [21] * 4
