import base64
import io
import random

import pypdfium2
import pytest
from PIL import Image
from pydantic import ValidationError

from gridbill.documents.details import MissingDetailsError
from gridbill.documents.pdf.render import render_pdf
from gridbill.errors import UserError
from gridbill.settings.issuer import IssuerSettings
from gridbill.settings.logo import small_logo
from tests.documents.samples import ISSUER, invoice, issued


def saved(picture, path):
    picture.save(path)
    return path


def opened(logo):
    return Image.open(io.BytesIO(base64.b64decode(logo))).convert("RGB")


def test_a_document_keeps_its_logo_when_the_file_is_gone(tmp_path):
    settings = ISSUER.model_copy(update={"logo_file": saved(Image.new("RGB", (900, 300), "red"), tmp_path / "a.png")})
    document = issued(invoice(), settings)
    settings.logo_file.unlink()
    page = pypdfium2.PdfDocument(render_pdf(document, settings))[0].render(scale=25.4 / 72).to_pil()  # 1 px a mm
    assert page.convert("RGB").getpixel((45, 26)) == (255, 0, 0)


def test_even_a_photograph_becomes_small(tmp_path):
    noise = Image.frombytes("RGB", (900, 300), random.Random(1).randbytes(900 * 300 * 3))
    logo = small_logo(saved(noise, tmp_path / "noise.jpg"))
    assert len(logo) <= 24_000
    assert opened(logo).width / opened(logo).height == pytest.approx(3, abs=0.05)


@pytest.mark.parametrize(
    ("mode", "colour", "name", "on_paper"),
    [
        ("RGBA", (0, 0, 0, 0), "clear.png", (255, 255, 255)),
        ("I;16", 0x8000, "deep.png", (128, 128, 128)),
        ("CMYK", (0, 255, 255, 0), "print.jpg", (255, 0, 0)),
    ],
)
def test_colours_survive(mode, colour, name, on_paper, tmp_path):
    logo = small_logo(saved(Image.new(mode, (30, 10), colour), tmp_path / name))
    assert opened(logo).getpixel((5, 5)) == on_paper


@pytest.mark.parametrize(("content", "complaint"), [(None, "cannot read it"), (b"<svg/>", "not a whole PNG or JPEG")])
def test_a_bad_file_is_named(content, complaint, tmp_path):
    if content:
        (tmp_path / "logo.png").write_bytes(content)
    with pytest.raises(UserError, match=f"issuer.logo_file: .*logo.png: {complaint}"):
        small_logo(tmp_path / "logo.png")


def test_half_a_file_is_refused(tmp_path):
    path = saved(Image.linear_gradient("L"), tmp_path / "logo.png")
    path.write_bytes(path.read_bytes()[:200])
    with pytest.raises(UserError, match="not a whole"):
        small_logo(path)


@pytest.mark.parametrize("logo", ["not base64", base64.b64encode(b"no picture").decode()])
def test_a_damaged_logo_in_a_document_is_named(logo):
    with pytest.raises(MissingDetailsError, match="logo in the document is damaged"):
        render_pdf(invoice(issuer=ISSUER.on_documents().model_copy(update={"logo": logo})), ISSUER)


def test_the_setting_is_logo_file():
    with pytest.raises(ValidationError, match="logo_file"):
        IssuerSettings(logo="logo.png")
