import base64
import lzma
import re
import zlib

from gridbill.documents.pdf.payment import pay_by_square
from gridbill.invoicing.numbers import variable_symbol
from tests.documents.samples import ISSUER, invoice

# The sample invoice's payment order, as encoded by npm's bysquare 4.0.1.
INDEPENDENT_CODE = (
    "0009A0006QHDKI4092SUF8EDBPGCJ56SFTDBT0PUF3608IE50KPOCJSOGKS5MGUCBIQPGRAGOOPBDSP5GNGF3POHPBKCQT8MLGHPALMCJ2IG"
    "7GMULA8FAUP84H12IMD1UGSAVVBSC3T2FCI9QVMKUCTV35DC8601N4V0HJKV733EAJ73FRCVBLOKREIBS589VN8H9N9E3U4BN83P8G4E4NFE"
    "5N29VH7VT96R000"
)


def unpacked(code):
    """The header and the fields. Two LZMA encoders need not give the same bytes."""
    raw = base64.b32hexdecode(code + "=" * (-len(code) % 8))
    lzma1 = {"id": lzma.FILTER_LZMA1, "lc": 3, "lp": 0, "pb": 2, "dict_size": 2**17}
    length = int.from_bytes(raw[2:4], "little")
    body = lzma.LZMADecompressor(lzma.FORMAT_RAW, filters=[lzma1]).decompress(raw[4:], length)
    assert int.from_bytes(body[:4], "little") == zlib.crc32(body[4:])
    return raw[:4], body[4:].decode().split("\t")


def test_code_says_what_an_independent_encoder_says():
    assert unpacked(pay_by_square(invoice(), ISSUER)) == unpacked(INDEPENDENT_CODE)


def test_a_tab_in_a_name_does_not_shift_the_fields():
    _, fields = unpacked(pay_by_square(invoice(), ISSUER.model_copy(update={"name": "A\tB" + "č" * 100})))
    assert fields[-3:] == ["A B" + "c" * 67, "Tovarenska 1", "Zilina"]


def test_symbols_already_on_invoices_never_change():
    assert variable_symbol("F202605-000003") == "2605000003"
    assert variable_symbol("GB01-000017") == "8658000017"


def test_symbols_differ_across_series():
    series = [f"GB{partition:02}" for partition in range(1000)]
    series += [f"F{year}{month:02}" for year in range(2018, 2050) for month in range(1, 13)]
    numbers = [f"{one}-{count:06}" for one in series for count in (1, 10, 999_999)]
    assert len(set(map(variable_symbol, numbers))) == len(numbers)


def test_any_number_gives_ten_digits():
    for number in ("00-000001", "ABC123456789999-1234567", "draft", "", "GB-" + "9" * 5000):
        assert re.fullmatch("[0-9]{10}", variable_symbol(number))
