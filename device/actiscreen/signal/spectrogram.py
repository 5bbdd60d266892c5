"""Short-time Fourier magnitudes, one column at a time."""

import numpy as np
from numpy.typing import NDArray

from actiscreen.signal.arrays import Floats, Integers, Mask


def _tapered_segments(values: Floats, length: int, hop: int) -> Floats:
    places = np.arange(length)
    taper = (0.54 - 0.46 * np.cos(2 * np.pi * places / length)) / (0.54 * length)  # divided by its sum
    segments = values[np.arange(0, len(values) - length + 1, hop)[:, None] + places]
    observed = segments == segments
    for index in (~observed.all(axis=1)).nonzero()[0].tolist():
        segment, (known,) = segments[index], observed[index].nonzero()
        segment[:] = np.interp(places, known, segment[known]) if len(known) else 0
    tapered: Floats = segments * taper
    return tapered


def stft_columns(values: Floats, length: int, hop: int, fft: int) -> NDArray[np.float32]:
    """One row of magnitudes for each Hamming segment, scaled as SciPy's `spectrum`.

    Gaps are interpolated within each segment, so a column depends on its own samples alone.
    """
    return np.abs(np.fft.rfft(_tapered_segments(values, length, hop), fft)).astype(np.float32)


def log_image(columns: NDArray[np.float32], relative: bool) -> NDArray[np.float32]:
    """Frequency by time, log scaled. A `relative` image is first divided by its own mean."""
    mean = columns.mean() if relative else 1
    image: NDArray[np.float32] = np.log1p(columns.T / (mean or 1))
    return image


def windows_within(spans: Integers, stride_s: int, usable: Mask, first_window: int) -> list[int]:
    """The usable windows, each three strides long, that lie wholly within spans of minutes."""
    is_usable = usable.tolist()
    return [
        window
        for first, end in spans.tolist()
        for window in range(-(-first * 60 // stride_s), end * 60 // stride_s - 2)
        if is_usable[window - first_window]
    ]
