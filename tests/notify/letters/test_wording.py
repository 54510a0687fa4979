from datetime import UTC, datetime
from typing import get_args

import pytest

from gridbill.messages.notice import HoldReason
from gridbill.messages.party import AlertKind
from gridbill.notify.letters.news import letter_for
from tests.notify.made import alert, forecast, notice

AT, IN_MAY, IN_JUNE = "2026-05-04T08:15:00+00:00", datetime(2026, 5, 5, tzinfo=UTC), datetime(2026, 6, 2, tzinfo=UTC)


def text(news, language="en", now=IN_MAY):
    letter = letter_for([news], language, now)
    return f"{letter.subject}\n{letter.body}".replace("\u00a0", " ")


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
    notices = [notice(reason=reason) for reason in get_args(HoldReason)] + [
        notice(kind=kind) for kind in ("readings_waiting", "deadline_near", "input_lost")
    ]
    letters = [letter_for([news], language, IN_MAY) for news in alerts + notices]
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


def test_a_forecast_says_how_much_to_cut_for_how_long_and_what_that_saves():
    assert text(forecast(at=AT)) == (
        "SAWMILL-1: cut the load by 45 kW until 10:30 to save 1,014.60 €\n"
        "Metering point SAWMILL-1\n\n"
        "The quarter-hour from 10:15 to 10:30 is heading for 580 kW on average, over the limit of 550 kW.\n\n"
        "Lower the load by 45 kW for the 10 min from 10:20 to 10:30. A later cut must be deeper.\n\n"
        "That saves 1,014.60 € on the bill for May 2026, before VAT."
    )
    assert "znížte dodávku o 45 kW do 10:30, ušetríte 1 014,60 €" in text(forecast(at=AT, direction="export"), "sk")


def test_a_forecast_past_its_limit_promises_no_saving():
    written = text(forecast(at=AT, past_limit=True))
    assert written.startswith("SAWMILL-1: over 550 kW: cut the load until 10:30\n")
    assert ("adds 1,014.60 €" in written, "save" in written) == (True, False)


def test_a_warning_after_an_overrun_does_not_say_that_nothing_is_due():
    written = text(alert(at=AT, kind="rk_warning", state="worsened", value="540", limit="561", limit_is_peak=True))
    assert written.startswith("SAWMILL-1: 540 kW is close to the month's peak of 561 kW\n")
    assert ("leaves 21 kW" in written, "Nothing extra" in written) == (True, False)


def test_a_deadline_names_its_day_and_what_stands_in_the_way():
    drafted, held = (text(notice(kind="deadline_near", month="2026-12", reason=each)) for each in (None, "taxes"))
    assert drafted.startswith("SAWMILL-1: December 2026 must be invoiced by 15 January 2027")
    assert ("gridbill approve 2026-12" in drafted, "approve" in held, "`taxes` setting" in held) == (True, False, True)


def test_lost_input_needs_no_point():
    written = text(notice(kind="input_lost", point=None, month=None, reason=None, message="readings/0: 96 records"))
    assert written.startswith("gridbill: input was lost before it was read\nKafka no longer has")
    assert written.endswith("Detail: readings/0: 96 records")
