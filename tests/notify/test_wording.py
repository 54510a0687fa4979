from datetime import UTC, datetime
from typing import get_args

import pytest

from gridbill.messages.notice import HoldReason
from gridbill.messages.party import AlertKind
from gridbill.notify.letter import letter_for
from tests.notify.made import alert, notice

AT, IN_MAY, IN_JUNE = "2026-05-04T08:15:00+00:00", datetime(2026, 5, 5, tzinfo=UTC), datetime(2026, 6, 2, tzinfo=UTC)


def text(news, language="en", now=IN_MAY):
    return "\n".join(letter_for(news, language, now)).replace("\u00a0", " ")


def test_an_overrun_in_english():
    assert text(alert(at=AT, customer_name="Sawmill Ltd")) == (
        "SAWMILL-1: 11 kW over reserved capacity, 1,234.50 € so far\n"
        "Metering point SAWMILL-1\nSawmill Ltd\n\n"
        "On 4 May 2026 from 10:15 to 10:30 you drew 561 kW on average. "
        "That is 11 kW over your reserved capacity of 550 kW.\n\n"
        "So far this costs 1,234.50 € for May 2026, before VAT.\n\n"
        "Only the month's highest quarter-hour is charged. Staying under 561 kW for the rest of it adds nothing more."
    )


def test_slovak_has_its_own_numbers_and_dates():
    written = text(alert(at=AT, value="1561.25", limit="1500"), "sk")
    for part in ("61,25 kW nad", "4. 5. 2026 od 10:15 do 10:30", "neprekročíte 1 561,25 kW", "máj 2026", "1 234,50 €"):
        assert part in written


@pytest.mark.parametrize("language", ["sk", "en"])
def test_every_message_has_its_own_words(language):
    alerts = [alert(at=AT, kind=kind, state=state) for kind in get_args(AlertKind) for state in ("raised", "cleared")]
    notices = [notice(reason=reason) for reason in get_args(HoldReason)] + [notice(kind="readings_waiting")]
    letters = [letter_for(news, language, IN_MAY) for news in alerts + notices]
    assert len({letter.body for letter in letters}) == len(letters)
    assert all(letter.subject.startswith("SAWMILL-1: ") and len(letter.subject) <= 78 for letter in letters)


def test_no_advice_for_a_month_that_has_ended():
    written = text(alert(at=AT), now=IN_JUNE)
    assert "That month has ended" in written
    assert "Staying under" not in written


def test_no_price_is_named_where_the_decision_sets_none():
    written = text(alert(at=AT, priced=False, cost_eur="0"))
    assert "sets no charge" in written
    assert "€" not in written


def test_power_factor_gives_the_outlook_and_the_remedy():
    figures = {"value": "0.512", "limit": "0.346", "projected_eur": "4000", "compensation_kvar": "45"}
    written = text(alert(at=AT, kind="power_factor", unit="tg φ", **figures))
    for part in ("tg φ is 0.512", "up to 0.346", "about 4,000.00 €", "About 45 kVAr"):
        assert part in written


def test_a_held_month_gives_a_command_that_can_be_pasted():
    assert "gridbill close 2026-05 --point 'Hall $2' --force" in text(notice(month="2026-05", point="Hall $2"))
