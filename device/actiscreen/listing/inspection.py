"""What a recording holds."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from actiscreen.text.formats import iso
from actiscreen_bridge.clock import HOUR_S
from actiscreen_bridge.samples import AXES, Recording

_LONGEST_NAME = 32
_MARKS_LISTED = 3


def inspection_json(recording: Recording) -> dict[str, Any]:
    info = recording.info
    return {
        "format": recording.format,
        "start": iso(recording.start),
        "end": iso(info.clock.time_at(recording.duration_s)),
        "epoch_s": info.epoch_s,
        "epochs": len(recording),
        "missing_epochs": int(recording.missing.sum()),
        "off_wrist_epochs": int(recording.off_wrist_mask().sum()),
        "marks": [iso(info.clock.time_at(mark * info.epoch_s)) for mark in info.marks],
        "sums": dict(zip(AXES, recording.counts.sum(axis=0, dtype="int64").tolist(), strict=False)),
        **({"raw": asdict(recording.raw)} if recording.raw else {}),
        "device": info.device,
        "site": info.site,
        "filter": info.count_filter,
        "age": info.age,
        "sex": info.sex,
        "columns": [asdict(column) for column in recording.columns],
        "warnings": list(recording.warnings),
    }


def _marks(times: list[str]) -> str:
    more = f" and {len(times) - _MARKS_LISTED:,} more" if len(times) > _MARKS_LISTED else ""
    return ", ".join(time.replace("T", " ")[:16] for time in times[:_MARKS_LISTED]) + more


def inspection_lines(recording: Recording) -> Iterator[str]:
    facts = inspection_json(recording)
    missing, off = facts["missing_epochs"], facts["off_wrist_epochs"]
    rows = {
        "Format": recording.format,
        "Start": facts["start"].replace("T", " "),
        "End": f"{facts['end'].replace('T', ' ')} ({recording.duration_s / HOUR_S:,.2f} h)",
        "Epochs": f"{len(recording):,} of {facts['epoch_s']} s",
        "Missing": f"{missing:,} ({missing / len(recording):.1%})" if missing else "none",
        **({"Unworn": f"{off:,} ({off / len(recording):.1%}), as the file shows"} if off else {}),
        **({"Marks": _marks(facts["marks"])} if facts["marks"] else {}),
        "Sums": ", ".join(f"{axis} {total:,}" for axis, total in facts["sums"].items()),
        **({"Raw": f"{raw.samples:,} samples at {raw.hz:g} Hz"} if (raw := recording.raw) else {}),
        **{key.title(): facts[key] or "not stated" for key in ("device", "site", "filter", "sex")},
        "Age": "not stated" if facts["age"] is None else f"{facts['age']:g}",
    }
    yield from (f"{name:<9}{value}" for name, value in rows.items())
    width = min(max((len(column.name) for column in recording.columns), default=0), _LONGEST_NAME)
    for place, column in enumerate(recording.columns):
        use = f"read as {column.use}" if column.use else f"not read: {column.holds}"
        yield f"{'' if place else 'Columns':<9}{column.name:<{width}}  {use}"
