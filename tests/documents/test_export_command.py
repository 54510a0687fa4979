import asyncio
import csv
import json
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
from tests.documents.samples import BUSINESS, HOUSEHOLD, ISSUER, invoice

JUNE = {"from": "2026-06-01", "to": "2026-06-30"}
DOCUMENTS = (
    invoice(),
    invoice(id="june", number="GB01-000018", period=JUNE),
    invoice(id="home", number="GB02-000017", point="FLAT-7", customer="C-007", buyer=HOUSEHOLD),
)


@pytest.fixture(autouse=True)
def _office(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GRIDBILL_CONFIG", raising=False)
    Path("gridbill.yaml").write_text(yaml.safe_dump({"issuer": ISSUER.model_dump()}))


def json_lines(*documents):
    return b"".join(document.to_json() + b"\n" for document in documents)


def export(*arguments, piped=None):
    piped = json_lines(*DOCUMENTS) if piped is None else piped
    return CliRunner().invoke(app, ["export", *arguments], input=piped, catch_exceptions=False)


def exported_numbers(*arguments, piped=None):
    table = Path(export("--format", "csv", *arguments, piped=piped).stdout.strip())
    return [row["number"] for row in csv.DictReader(table.read_text("utf-8-sig").splitlines()) if row["code"] == "vat"]


def test_a_pipe_gives_pdfs_and_their_paths():
    paths = [Path(name) for name in export().stdout.splitlines()]
    assert [path.read_bytes()[:5] for path in paths] == [b"%PDF-"] * 3
    assert paths[2].match("invoices/GB02-000017_FLAT-7_*_sk.pdf")


@pytest.mark.parametrize(
    ("filters", "numbers"),
    [
        ("--month 2026-06", ["GB01-000018"]),
        ("--month 2026-05 --point SAWMILL-1", ["GB01-000017"]),
        ("--customer C-007 --customer C-404", ["GB02-000017"]),
        ("--businesses-only", ["GB01-000017", "GB01-000018"]),
    ],
)
def test_filters(filters, numbers):
    assert exported_numbers(*filters.split()) == numbers


def test_households_that_are_left_out_are_named():
    result = export("--format", "ubl", "--businesses-only")
    assert len(result.stdout.splitlines()) == 2
    assert "C-007" in result.stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_document_delivered_twice_is_booked_once(encoding):
    Path("saved.jsonl").write_text(json_lines(*DOCUMENTS[:2]).decode() + "\n", encoding, newline="\r\n")
    assert exported_numbers("saved.jsonl", "-") == ["GB01-000017", "GB01-000018", "GB02-000017"]


def write_contract():
    row = {"point": "SAWMILL-1", "customer": "C-001", "from": "2026-05-01", "operator": "enstra", "rate": "X2"}
    Path("contracts.yaml").write_text(yaml.safe_dump([row | {"mrk_kw": 700, "rk_kw": 550} | BUSINESS.model_dump()]))


def test_what_bill_prints_can_be_sent(broken_rules):
    write_contract()
    taxes = {"vat": [{"from": "2025-01-01", "percent": 23}]}
    Path("gridbill.yaml").write_text(yaml.safe_dump({"issuer": ISSUER.model_dump(), "taxes": taxes}))
    starts = (datetime.fromisoformat("2026-05-01T00:00+02:00") + timedelta(minutes=15 * n) for n in range(31 * 96))
    readings = [f"SAWMILL-1,{start.isoformat()},150,90" for start in starts]
    Path("may.csv").write_text("\n".join(["point,start,import_kwh,inductive_kvarh", *readings]))
    billed = CliRunner().invoke(app, ["bill", "--contracts", "contracts.yaml", "may.csv", "--json"]).stdout

    pdf, ubl = map(Path, export("--format", "pdf", "--format", "ubl", piped=billed).stdout.splitlines())
    assert pdf.match("F202605-000001_SAWMILL-1_*.pdf")
    assert broken_rules(ubl.read_bytes()) == set()
    assert f">{json.loads(billed)['total']}</cbc:PayableAmount>" in ubl.read_text("utf-8")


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


def test_a_number_used_twice_is_pointed_out():
    result = export("--format", "csv", piped=json_lines(invoice(), invoice(id="other", point="MILL-2")))
    assert "GB01-000017 for SAWMILL-1 and GB01-000017 for MILL-2 share the variable symbol" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "piped", "complaint"),
    [
        ("", b"", "no documents were read"),
        ("absent.jsonl", b"", "absent.jsonl: cannot read it"),
        ("--point NOBODY", None, "none of the 3 documents"),
        ("", json_lines(invoice()) + b"Point  Total\xff\n", "standard input, line 2: not a line of JSON"),
        ("", b'{"id": "an alert"}', "line 1: not an invoice: number: Field required"),
        ("", json_lines(invoice(total="1.00")), "total is 1.00, but its parts add up to 6860.71"),
        ("", json_lines(invoice(), invoice(rate="X1")), "line 2: has the same id as standard input, line 1"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mistake_is_named_and_nothing_is_written(arguments, piped, complaint):
    with pytest.raises(UserError, match=complaint):
        export(*arguments.split(), piped=piped)
    assert not Path("invoices").exists()
