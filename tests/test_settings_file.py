"""How the settings file is found and decoded."""

import pytest

from gridbill.errors import UserError
from gridbill.settings.loading import load_settings

CONTENT = "books: data/books.sqlite\nissuer:\n  name: Píla Ľubeľa\n"


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setenv("GRIDBILL_CONFIG", str(tmp_path / "gridbill.yaml"))
    monkeypatch.delenv("GRIDBILL_BOOKS", raising=False)
    return tmp_path / "gridbill.yaml"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_unicode_is_read_and_the_books_lie_beside_the_file(path, encoding):
    path.write_text(CONTENT, encoding)
    settings = load_settings()
    assert (settings.issuer.name, settings.books) == ("Píla Ľubeľa", path.parent / "data/books.sqlite")


def test_windows_1250_is_named_with_its_line_and_the_remedy(path):
    path.write_text(CONTENT, "cp1250")
    with pytest.raises(UserError, match=r"line 3: is not UTF-8, but perhaps Windows-1250; save the file as UTF-8"):
        load_settings()
