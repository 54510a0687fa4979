"""Turns a template and its values into a page, and says how figures are written there."""

from datetime import datetime
from decimal import ROUND_HALF_UP, Decimal
from functools import cache
from typing import TYPE_CHECKING
from urllib.parse import quote, urlencode

from aiohttp import web

from gridbill.messages.invoice import Period
from gridbill.messages.party import AlertKind
from gridbill.metering.calendar import ZONE, month_named
from gridbill.settings.model import Settings
from gridbill.web.access.gate import COOKIE
from gridbill.web.html import charts

if TYPE_CHECKING:
    from jinja2 import Environment

# Each kind's name, and whether it costs money (bad) or only needs a look (warn).
ALERTS: dict[AlertKind, tuple[str, str]] = {
    "rk_warning": ("Near RK", "warn"),
    "rk_overrun": ("Over RK", "bad"),
    "mrk_overrun": ("Over MRK", "bad"),
    "export_overrun": ("Export over limit", "bad"),
    "power_factor": ("Poor power factor", "bad"),
    "reactive_supply": ("Reactive supply", "bad"),
    "reactive_offtake": ("Reactive offtake", "bad"),
    "data_gap": ("Meter silent", "warn"),
    "implausible_reading": ("Implausible reading", "warn"),
    "overrun_forecast": ("Overrun ahead", "warn"),
}


def page(
    request: web.Request, settings: Settings, template: str, *, status: int = 200, **values: object
) -> web.Response:
    private = request.path.startswith("/c/")
    frame = {"operator": settings.issuer.name, "private": private, "signed_in": COOKIE in request.cookies}
    html = _environment().get_template(template).render(frame | values)
    return web.Response(status=status, text=html, content_type="text/html")


def point_path(point: str, **query: object) -> str:
    return _path(f"/points/{quote(point, safe='')}", **query)


def _path(path: str, **query: object) -> str:
    given = urlencode({name: value for name, value in query.items() if value})
    return f"{path}?{given}" if given else path


def _number(value: Decimal | float, places: int | None = None) -> str:
    """Rounded to `places`; with none, as exact as it is given."""
    exact = Decimal(str(value))
    if places is not None:
        exact = Decimal(f"{exact.scaleb(places).to_integral_value(ROUND_HALF_UP):f}").scaleb(-places)
    return f"{exact:,f}".replace("-", "−")


def _kw(value: Decimal | float) -> str:
    return f"{_number(value, 1).removesuffix('.0')}\xa0kW"


def _moment(at: datetime) -> str:
    local = at.astimezone(ZONE)
    return f"{local.day} {local:%b, %H:%M}"


def _period(period: Period) -> str:
    first, last = period.first_day, period.last_day
    start = first.day if first.replace(day=1) == last.replace(day=1) else f"{first.day} {first:%b}"
    return f"{start}–{last.day} {last:%b %Y}"


@cache
def _environment() -> "Environment":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("gridbill.web"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals.update(path=_path, point_path=point_path, charts=charts, ALERTS=ALERTS)
    environment.filters.update(
        number=_number,
        kw=_kw,
        eur=lambda amount: f"{_number(amount, 2)}\xa0€",
        percent=lambda share: f"{_number(share).removesuffix('.0')}\xa0%",
        moment=_moment,
        day=lambda day: f"{day.day} {day:%b %Y}",
        period=_period,
        month=lambda name: f"{month_named(name).first_day:%B %Y}",
    )
    return environment
