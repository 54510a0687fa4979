"""`gridbill export` from files, from `bill`, from the books and from Kafka."""

import asyncio
import json
import re
import subprocess
import time
from datetime import datetime, timedelta
from pathlib import Path

import pytest
import yaml
from aiokafka import AIOKafkaProducer
from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.errors import KafkaConnectionError
from typer.testing import CliRunner

from gridbill.cli.main import app
from gridbill.errors import UserError
from gridbill.kafka.broker import broker_command, free_port
from gridbill.messages.party import Party
from tests.documents.office import DOCUMENTS, export, exported_numbers, json_lines, open_office
from tests.documents.samples import BUSINESS, ISSUER, invoice


@pytest.fixture(autouse=True)
def _office(tmp_path, monkeypatch):
    open_office(tmp_path, monkeypatch)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_document_delivered_twice_is_booked_once(encoding):
    Path("saved.jsonl").write_text(json_lines(*DOCUMENTS[:2]).decode() + "\n", encoding, newline="\r\n")
    assert exported_numbers("saved.jsonl", "-") == ["GB01-000017", "GB01-000018", "GB02-000017"]


def write_contract():
    row = {"point": "SAWMILL-1", "customer": "C-001", "from": "2026-05-01", "operator": "enstra", "rate": "X2"}
    Path("contracts.yaml").write_text(yaml.safe_dump([row | {"mrk_kw": 700, "rk_kw": 550} | BUSINESS.model_dump()]))


def write_may(**settings):
    write_contract()
    taxes = {"vat": [{"from": "2025-01-01", "percent": 23}]}
    Path("gridbill.yaml").write_text(yaml.safe_dump({"issuer": ISSUER.model_dump(), "taxes": taxes, **settings}))
    starts = (datetime.fromisoformat("2026-05-01T00:00+02:00") + timedelta(minutes=15 * n) for n in range(31 * 96))
    readings = [f"SAWMILL-1,{start.isoformat()},150,90" for start in starts]
    Path("may.csv").write_text("\n".join(["point,start,import_kwh,inductive_kvarh", *readings]))


def test_what_bill_prints_can_be_sent_with_a_warning(broken_rules):
    write_may()
    billed = CliRunner().invoke(app, ["bill", "--contracts", "contracts.yaml", "may.csv", "--json"]).stdout

    result = export("--format", "pdf", "--format", "ubl", piped=billed)
    pdf, ubl = map(Path, result.stdout.splitlines())
    assert "come from `gridbill bill`, a calculator" in result.stderr
    assert pdf.match("F202605-000001_SAWMILL-1_*.pdf")
    assert broken_rules(ubl.read_bytes()) == set()
    assert f">{json.loads(billed)['total']}</cbc:PayableAmount>" in ubl.read_text("utf-8")


def run(command):
    result = CliRunner().invoke(app, command.split(), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result


def test_a_clerks_month_comes_out_of_the_books(broken_rules):
    write_may(books="books.sqlite", approval="manual")
    run("send --contracts contracts.yaml may.csv")
    run("close 2026-05")
    with pytest.raises(UserError, match="none has been issued yet"):
        export(piped=b"")
    assert Path(export(piped=run("drafts --json").stdout).stdout).name.startswith("draft_SAWMILL-1")
    for command in ("adjust SAWMILL-1 2026-05 --amount -50 --reason Outage", "cancel GB01-000001 --reason Address"):
        run("approve 2026-05")
        run(command)
    run("approve 2026-05")

    Path("gridbill.yaml").write_text("books: books.sqlite")
    result = export("--format", "ubl", piped=b"")
    files = [Path(name).read_bytes() for name in result.stdout.splitlines()]
    assert [broken_rules(file) for file in files] == [set()] * 4
    assert [re.search(rb"TypeCode>(\d+)", file)[1] for file in files] == [b"380", b"381", b"381", b"380"]
    assert ["Dôvod: Outage" in files[1].decode(), "Dôvod: Address" in files[2].decode()] == [True, True]
    assert "warning" not in result.stderr
    # A pipe that holds anything comes first, unless the books are asked for.
    assert exported_numbers(piped=json_lines(invoice())) == ["GB01-000017"]
    assert exported_numbers("--stored") == [f"GB01-00000{count}" for count in (1, 2, 3, 4)]


def test_send_warns_of_a_buyer_that_will_get_no_ubl():
    write_may(books="books.sqlite")
    Path("contracts.yaml").write_text(Path("contracts.yaml").read_text().replace("country: SK", "country: UK"))
    assert "warning: SAWMILL-1 from 2026-05-01: country 'UK'" in run("send --contracts contracts.yaml").stderr


def test_contracts_fill_in_the_buyer():
    write_contract()
    result = export("--format", "ubl", "--contracts", "contracts.yaml", piped=json_lines(invoice(buyer=Party())))
    assert "Píla Ďumbier" in Path(result.stdout.strip()).read_text("utf-8")


async def publish(address, documents):
    deadline = time.monotonic() + 30
    while True:
        admin = AIOKafkaAdminClient(bootstrap_servers=address)
        try:
            await admin.start()
            await admin.create_topics([NewTopic("gridbill.invoices", 1, 1)])
            break
        except KafkaConnectionError:
            assert time.monotonic() < deadline, "the broker never listened"
            await asyncio.sleep(0.05)
        finally:
            await admin.close()
    async with AIOKafkaProducer(bootstrap_servers=address) as producer:
        for document in documents:
            await producer.send_and_wait("gridbill.invoices", document.to_json())


@pytest.mark.processes
def test_straight_from_the_topic(monkeypatch):
    port = free_port()
    monkeypatch.setenv("GRIDBILL_KAFKA", f"127.0.0.1:{port}")
    with subprocess.Popen(broker_command(port)) as broker:
        try:
            asyncio.run(publish(f"127.0.0.1:{port}", [*DOCUMENTS, DOCUMENTS[0]]))
            assert exported_numbers("--topic", "--month", "2026-05", piped=b"") == ["GB01-000017", "GB02-000017"]
        finally:
            broker.kill()
