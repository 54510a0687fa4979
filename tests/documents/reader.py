"""What a person, or a bank's app, gets out of a PDF."""

import pypdfium2
import zxingcpp


def pages(pdf):
    return [" ".join(page.get_textpage().get_text_bounded().split()) for page in pypdfium2.PdfDocument(pdf)]


def scanned(pdf):
    picture = pypdfium2.PdfDocument(pdf)[0].render(scale=150 / 72, grayscale=True)
    view = memoryview(bytes(picture.buffer)).cast("B", (picture.height, picture.stride))
    return [found.text for found in zxingcpp.read_barcodes(view)]


def lacking(page, *phrases):
    return [phrase for phrase in phrases if phrase not in page]
