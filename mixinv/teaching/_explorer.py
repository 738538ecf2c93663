"""Sliders over curves computed in advance, so that they need no server and no network."""

import html
import itertools
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import resources
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from ._figures import COLOURS, publish, rounded

_MOST_FRAMES = 400
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "oDs^"


@dataclass(frozen=True)
class Slider:
    """A plain-text label, the values to offer, the one to start on, and a format for them."""

    label: str
    values: Sequence[Any]
    start: Any
    format: str = "g"


@dataclass(frozen=True)
class Frame:
    """What one setting shows: named ``(x, y)`` curves and points, and a plain-text readout."""

    curves: Mapping[str, tuple[Any, Any]]
    points: Mapping[str, tuple[Any, Any]] = field(default_factory=dict)
    readout: str = ""


def explorer(
    draw: Callable[..., Frame],
    sliders: Sequence[Slider],
    name: str,
    *,
    xlabel: str,
    ylabel: str,
    caption: str,
    alt: str,
    ylim: tuple[float, float] | None = None,
) -> None:
    """Call `draw` with every combination of the sliders' values, and show the result.

    The axes stay fixed while the sliders move. In print the starting frame stands in. `name`,
    `caption` and `alt` are as in :func:`show`.
    """
    settings = list(itertools.product(*(slider.values for slider in sliders)))
    if not 0 < len(settings) <= _MOST_FRAMES:
        raise ValueError(f"the sliders give {len(settings)} frames; use 1 to {_MOST_FRAMES}")
    frames = [draw(*setting) for setting in settings]
    starts = [_start(slider) for slider in sliders]
    series = [xy for frame in frames for xy in (*frame.curves.values(), *frame.points.values())]
    xlim = _span([x for x, _ in series], margin=0)
    ylim = ylim or _span([y for _, y in series], margin=0.05)
    # Most frames share their x values, so each distinct list is stored once.
    lists: dict[str, int] = {}

    def stored(values: Any) -> int:
        numbers = (f"{x:g}" if np.isfinite(x) else "null" for x in rounded(np.ravel(values), 5))
        return lists.setdefault(f"[{','.join(numbers)}]", len(lists))

    def named(group: Mapping[str, tuple[Any, Any]]) -> list[tuple[str, int, int]]:
        return [(label, stored(x), stored(y)) for label, (x, y) in group.items()]

    spec = {
        "sliders": [
            {"label": s.label, "values": [_label(x, s.format) for x in s.values], "start": start}
            for s, start in zip(sliders, starts, strict=True)
        ],
        "frames": [[named(f.curves), named(f.points), f.readout] for f in frames],
        "x": {"label": xlabel, "span": rounded(xlim, 5).tolist()},
        "y": {"label": ylabel, "span": rounded(ylim, 5).tolist()},
        "colours": COLOURS,
        "alt": alt,
    }
    script = (resources.files(__package__) / "explorer.js").read_text(encoding="utf-8")
    data = json.dumps(spec, separators=(",", ":")).replace("<", r"\u003c")
    page = (
        f'<div class="mixinv-explorer" data-name="{html.escape(name)}">'
        "Run this cell to start the sliders.</div>\n"
        f"<script>\n{{\n{script}"
        f"start({json.dumps(name)}, {data}, [{','.join(lists)}]);\n}}\n</script>"
    )
    first = frames[np.ravel_multi_index(starts, [len(slider.values) for slider in sliders])]
    still = _still(first, xlabel=xlabel, ylabel=ylabel, xlim=xlim, ylim=ylim)
    publish(still, {"text/html": page}, name, caption, alt)


def _label(value: Any, spec: str) -> str:
    return value if isinstance(value, str) else format(value, spec)


def _start(slider: Slider) -> int:
    """The position of the value nearest to `start`."""
    if isinstance(slider.start, str):
        return list(slider.values).index(slider.start)
    return int(np.abs(np.subtract(slider.values, slider.start)).argmin())


def _span(arrays: list[Any], margin: float) -> tuple[float, float]:
    values = np.concatenate([np.ravel(array) for array in arrays]).astype(float)
    low, high = values[np.isfinite(values)].min(), values[np.isfinite(values)].max()
    room = margin * (high - low) if high > low else 1.0
    return low - room, high + room


def _still(frame: Frame, **axis_settings: Any) -> Figure:
    figure, axes = plt.subplots()
    for (label, xy), dash in zip(frame.curves.items(), itertools.cycle(_DASHES)):
        axes.plot(*xy, dash, label=label)
    for (label, xy), marker in zip(frame.points.items(), itertools.cycle(_MARKERS)):
        axes.plot(*xy, marker, color="black", label=label)
    axes.set(**axis_settings)
    axes.legend()
    return figure
