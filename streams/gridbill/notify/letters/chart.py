"""A day's load against its limits, as a PNG: the large mail programs show no SVG."""

import io
import math
from functools import cache
from importlib.resources import files

from PIL import Image, ImageDraw, ImageFont

from gridbill.metering.calendar import start_of
from gridbill.notify.letters.letter import DayChart
from gridbill.wording.locale import Locale

# Twice the size at which it is shown, for sharp screens.
_WIDTH, _HEIGHT = 1104, 500
_LEFT, _RIGHT, _TOP, _BOTTOM = 112, _WIDTH - 24, 76, _HEIGHT - 56
_INK, _MUTED, _GRID, _LOAD, _OVER = "#1b2430", "#5b6675", "#dfe4eb", "#8fb8e2", "#e9a9a3"
_DASHES = (22, 6)  # the length of a dash, for each limit


def chart_png(chart: DayChart, locale: Locale, mark_colour: str) -> bytes:
    image = Image.new("RGB", (_WIDTH, _HEIGHT), "white")
    pen, font = ImageDraw.Draw(image), _font()
    limits_kw = [float(kw) for _, kw in chart.limits]
    highest_kw = max([1.0, *limits_kw, *(kw or 0 for kw in chart.loads_kw)]) * 1.04
    bar_width = (_RIGHT - _LEFT) / len(chart.loads_kw)

    def y(kw: float) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * kw / highest_kw

    for kw in range(0, int(highest_kw) + 1, _round_step(highest_kw / 5)):
        pen.line([(_LEFT, y(kw)), (_RIGHT, y(kw))], _GRID, 2)
        pen.text((_LEFT - 10, y(kw)), locale.number(kw), _MUTED, font, anchor="rm")
    for index, load_kw in enumerate(chart.loads_kw):
        quarter, left = chart.first_quarter + index, _LEFT + index * bar_width
        if (start := start_of(quarter)).minute == 0 and start.hour % 3 == 0:
            pen.line([(left, _BOTTOM), (left, _BOTTOM + 8)], _MUTED, 2)
            pen.text((left, _BOTTOM + 12), f"{start.hour}:00", _MUTED, font, anchor="ma")
        if load_kw:
            colour = mark_colour if quarter == chart.marked_quarter else _OVER if load_kw > min(limits_kw) else _LOAD
            pen.rectangle((left + 1, y(load_kw), left + bar_width - 2, _BOTTOM), colour)
    # Named in a legend: beside its line, a name would cover the peak or the other name.
    legend_left: float = _LEFT
    for (name, limit_kw), dash in zip(chart.limits, _DASHES, strict=False):
        _dashed(pen, _LEFT, _RIGHT, y(float(limit_kw)), dash)
        _dashed(pen, legend_left, legend_left + 54, 28, dash)
        pen.text((legend_left + 66, 28), name, _INK, font, anchor="lm")
        legend_left += 66 + font.getlength(name) + 48
    content = io.BytesIO()
    image.save(content, "PNG")
    return content.getvalue()


def _dashed(pen: ImageDraw.ImageDraw, left: float, right: float, y: float, dash: int) -> None:
    for start in range(round(left), round(right), dash + 10):
        pen.line([(start, y), (min(start + dash, right), y)], _INK, 3)


def _round_step(least: float) -> int:
    power = 10 ** max(math.floor(math.log10(least)), 0)
    return int(next(power * times for times in (1, 2, 5, 10) if power * times >= least))


@cache
def _font() -> ImageFont.FreeTypeFont:
    regular = files("font_source_sans_pro") / "files/SourceSansPro-Regular.ttf"
    return ImageFont.truetype(io.BytesIO(regular.read_bytes()), 36)
