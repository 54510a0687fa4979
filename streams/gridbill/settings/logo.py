"""The operator's logo, made small enough for every document to carry it."""

import base64
import io
import warnings
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from PIL import Image, ImageOps

from gridbill.errors import UserError

MOST_CHARACTERS = 24_000
_MOST_FILE_BYTES = 20 * 2**20
# The PDF has 54 × 18 mm for it, so the first is about 300 dots an inch. Even noise fits at the last.
_SIZES_PX = ((640, 213), (480, 160), (320, 107), (160, 53))


def small_logo(path: Path) -> str:
    """A PNG or JPEG in base64. It is always written anew, so that no issued document holds a damaged picture."""
    place = f"issuer.logo_file: {path}"
    try:
        with path.open("rb") as file:
            content = file.read(_MOST_FILE_BYTES + 1)
    except OSError as error:
        raise UserError(f"{place}: cannot read it: {error.strerror}") from None
    if len(content) > _MOST_FILE_BYTES:
        raise UserError(f"{place}: larger than {_MOST_FILE_BYTES // 2**20} MiB; save a smaller copy")
    try:
        return _shrunk(content)
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise UserError(f"{place}: has too many pixels; save a smaller copy") from None
    except (OSError, SyntaxError, ValueError):
        raise UserError(f"{place}: not a whole PNG or JPEG picture; save the logo as one") from None


@lru_cache(maxsize=1)
def _shrunk(content: bytes) -> str:
    with warnings.catch_warnings(action="error", category=Image.DecompressionBombWarning):
        opened = Image.open(io.BytesIO(content), formats=("PNG", "JPEG"))
    upright = ImageOps.exif_transpose(opened)
    if upright.mode.startswith("I"):
        upright = upright.point(lambda grey: grey / 256)  # Conversion clips 16 bits instead of scaling them.
    texts = (base64.b64encode(file).decode() for file in _best_first(upright.convert("RGBA")))
    return next(text for text in texts if len(text) <= MOST_CHARACTERS)


def _best_first(picture: Image.Image) -> Iterator[bytes]:
    for size_px in _SIZES_PX:
        picture.thumbnail(size_px, Image.Resampling.LANCZOS)
        on_paper = Image.new("RGB", picture.size, "white")
        on_paper.paste(picture, mask=picture)
        yield _saved(on_paper, "PNG")
        yield _saved(on_paper.quantize(128), "PNG")
        yield _saved(on_paper, "JPEG")


def _saved(picture: Image.Image, kind: str) -> bytes:
    file = io.BytesIO()
    picture.save(file, kind, optimize=True, quality=80)
    return file.getvalue()
