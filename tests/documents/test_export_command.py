from pathlib import Path

import pytest
import yaml

from gridbill.errors import UserError
from gridbill.messages.party import Party
from tests.documents.office import export, exported_numbers, json_lines, open_office
from tests.documents.samples import ISSUER, invoice


@pytest.fixture(autouse=True)
def _office(tmp_path, monkeypatch):
    open_office(tmp_path, monkeypatch)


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
        ("--issued-from 2026-07-03", ["GB01-000018"]),
        ("--issued-from 2026-06-04 --issued-to 2026-06-04", ["GB01-000017", "GB02-000017"]),
        ("--businesses-only", ["GB01-000017", "GB01-000018"]),
    ],
)
def test_filters(filters, numbers):
    assert exported_numbers(*filters.split()) == numbers


def test_households_that_are_left_out_are_named():
    result = export("--format", "ubl", "--businesses-only")
    assert len(result.stdout.splitlines()) == 2
    assert "C-007" in result.stderr


def suffixes(result):
    return [Path(name).suffix for name in result.stdout.splitlines()]


def test_a_private_tenant_gets_no_ubl_and_stops_nothing():
    result = export("--format", "pdf", "--format", "ubl")
    assert (result.exit_code, suffixes(result)) == (0, [".pdf", ".xml", ".pdf", ".xml", ".pdf"])
    assert "GB02-000017 (FLAT-7) as ubl" in result.stderr


def test_what_cannot_be_written_is_named_and_the_rest_is():
    nameless = invoice(id="x", number="GB01-000019", customer="C-009", buyer=Party(dic="2020000015"))
    piped = json_lines(nameless, invoice(number=""), invoice())
    result = export("--format", "pdf", "--format", "ubl", "--format", "csv", piped=piped)
    assert (result.exit_code, suffixes(result)) == (3, [".pdf", ".pdf", ".xml", ".csv"])
    assert "C-009 lacks name, street, city, postcode\n    GB01-000019 (SAWMILL-1) as pdf, ubl" in result.stderr
    assert "approve it first\n    draft (SAWMILL-1) as ubl, csv" in result.stderr


def test_compulsory_details_that_the_issuer_lacks_are_warned_of():
    assert "warning" not in export().stderr
    Path("gridbill.yaml").write_text(yaml.safe_dump({"issuer": ISSUER.model_dump(exclude={"register_entry"})}))
    assert export().stderr.count("issuer.register_entry is not set") == 1


def test_a_number_used_twice_is_pointed_out():
    result = export("--format", "csv", piped=json_lines(invoice(), invoice(id="other", point="MILL-2")))
    assert "GB01-000017 for SAWMILL-1 and GB01-000017 for MILL-2 share the variable symbol" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "piped", "complaint"),
    [
        ("", b"", "no documents were read"),
        ("absent.jsonl", b"", "absent.jsonl: cannot read it"),
        ("--issued-from 2026-07-01 --issued-to 2026-06-01", None, "is after --issued-to"),
        ("--format ubl --customer C-007", None, "nothing could be written"),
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
