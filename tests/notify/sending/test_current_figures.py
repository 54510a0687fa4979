"""What a tenant is told after an upload. A kW over RK costs 33.82 €, and a kW over MRK 101.46 € more."""

import io
import json

import pytest
from PIL import Image

from gridbill.messages import Alert, Command
from tests.notify.made import alert, forecast, text_of, until
from tests.support.loads import contract, flat, reading

TO = "manager@mill.example"


@pytest.fixture
async def upload(rig, smtp, http):
    """Puts readings of (day of June, kW), and then hands the notifier every alert so far."""
    await rig.start(smtp, http, language="en")
    await rig.home.put("contracts", [json.dumps(contract(alert_emails=[TO], alert_webhooks=[http.url])).encode()])

    async def put(*peaks, before=(), close=False, **fields):
        readings = [reading(f"2026-06-{day:02}T10:15", import_kwh=kw / 4, **fields) for day, kw in peaks]
        await rig.home.put("readings", [json.dumps(each).encode() for each in (before, readings) if each])
        if close:
            await rig.home.command(Command(command="close", month="2026-06"))
        await rig.tell(*[Alert.model_validate_json(each) async for each in rig.home.follow("alerts", to_end=True)])
        await rig.settled()

    return put


def subjects(smtp):
    return [mail["Subject"].replace("\u00a0", " ") for mail in smtp.mails]


@pytest.mark.parametrize("close", [False, True])
async def test_one_upload_gives_one_mail_with_the_cost_as_it_stands(upload, smtp, http, close):
    """538 kW is too small a step from 530 for an alert of its own."""
    await upload((2, 460), (3, 509), (4, 530), (5, 538), before=flat() if close else (), close=close)
    assert subjects(smtp) == ["P1: 38 kW over reserved capacity, 1,285.16 € so far"]
    assert ("On 5 June 2026" in text_of(smtp.mails[0]), "close to" in text_of(smtp.mails[0])) == (True, False)
    if not close:  # A program gets each alert as it was raised.
        assert [json.loads(each.body)["data"]["value"] for each in http.posts] == ["460", "509", "530"]


async def test_a_peak_over_both_limits_gives_one_mail_with_the_total(upload, smtp):
    await upload((10, 760))
    assert subjects(smtp) == ["P1: 60 kW over maximum capacity, 14,880.80 € so far in all"]
    table = "Over maximum capacity: 6,087.60 €\nOver reserved capacity: 8,793.20 €\nIn all: 14,880.80 €"
    assert table in (written := text_of(smtp.mails[0]))
    assert (written.count("you drew 760 kW"), "also 260 kW over your reserved capacity" in written) == (1, True)


async def test_the_total_takes_in_what_was_told_earlier(upload, smtp):
    await upload((2, 100), capacitive_kvarh=100)
    await upload((3, 510))
    assert subjects(smtp)[1] == "P1: 10 kW over reserved capacity, 342.98 € so far in all"  # 338.20 + 4.78


async def test_an_overrun_that_was_revised_away_is_withdrawn_only_from_those_who_heard_of_it(upload, smtp):
    await upload((2, 100), version=1, before=[reading("2026-06-02T10:15", import_kwh=150)])
    assert smtp.mails == []
    await upload((3, 600))
    await upload((3, 100), version=1)
    assert subjects(smtp)[1] == "P1: reserved capacity is no longer exceeded"


async def test_the_html_part_shows_the_day_against_the_limit(upload, smtp):
    await upload((10, 600), before=flat("2026-06-10", "2026-06-11", import_kwh=75))
    (mail,) = smtp.mails
    (picture,) = [part for part in mail.walk() if part.get_content_type() == "image/png"]
    html = mail.get_body(("html",)).get_content()
    assert f'src="cid:{picture["Content-ID"][1:-1]}"' in html
    assert 'alt="Load on 10 June 2026, kW in each quarter-hour; reserved 500 kW"' in html
    image = Image.open(io.BytesIO(picture.get_content()))
    columns = [list(image.crop((x, 0, x + 1, image.height)).tobytes()) for x in range(image.width)]

    def tallest(colour):
        return max(sum(tuple(each[y : y + 3]) == colour for y in range(0, len(each), 3)) for each in columns)

    assert tallest((0xB3, 0x26, 0x1E)) / tallest((0x8F, 0xB8, 0xE2)) == pytest.approx(600 / 300, rel=0.03)


async def test_alerts_wait_for_quiet_on_their_point(rig, smtp, may_4):
    await rig.start(smtp, gather_s=120, language="en")
    await rig.tell(alert(emails=[TO], at=may_4.quarter))
    may_4.skip(minutes=1)
    await rig.tell(alert(emails=[TO], at=may_4.quarter, state="worsened", value="600"))
    may_4.skip(minutes=1)
    await rig.tell(
        alert(emails=[TO], at=may_4.quarter, state="worsened", value="650"), forecast(emails=[TO], at=may_4.quarter)
    )
    await until(lambda: "finished" in rig.states)
    may_4.skip(minutes=2)
    await rig.start(smtp, gather_s=120, language="en")
    await rig.settled()
    assert [each[11:28] for each in subjects(smtp)] == ["cut the load by 4", "100 kW over reser"]
