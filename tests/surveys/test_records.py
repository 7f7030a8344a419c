"""What a survey stores, and what it makes of files that went wrong."""

import csv
import io
import json
import shutil
import warnings
from fractions import Fraction
from pathlib import Path

import numpy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import QQ, ZZ, QQbar, dumps, identity_matrix, loads, oo, sqrt, var

from sage_conformal import ConformalMechanics, Survey, limits, models, survey

FORMAT_1 = Path(__file__).parents[1] / "stored" / "survey-format-1"


def strict(text):
    def refuse(constant):
        raise ValueError(constant)

    return json.loads(text, parse_constant=refuse)


def returned(model):
    system = model.spherical()
    return {
        "element": system.independent_integrals()[1],
        "nested": [{1: (model.hamiltonian(), QQ(-1) / 3)}, Fraction(1, 7)],
        "algebra": models.free_particle(2).symmetry_algebra(),
        "series": system.hilbert_series(),
        "matrix": identity_matrix(30),
        "array": numpy.arange(3000) / 7,
        "float": numpy.float64(-1e-5),
        "infinite": [float("inf"), float("-inf")],
        "fraction": QQ(-1) / 2,
        "surd": -sqrt(6) / 2,
        "text": "-2+3+cmd|' /C calc'!A0",
        "numbers": [oo, QQbar(2).sqrt(), ZZ(3), 3],
        "large": 7**6000,
    }


def test_results_come_back_whole(tmp_path):
    table, expected = survey(returned, ["H3"], directory=tmp_path), returned(models.calogero("H3"))
    for copy in (table, Survey.from_directory(tmp_path), loads(dumps(table))):
        assert copy == table and copy.records[0]["values"]["element"] == expected["element"]
        for name, value in expected.items():
            assert numpy.all(copy.column(name)[0] == value), name
    assert [type(n) for n in table.column("numbers")[0][2:]] == [type(ZZ(3)), int]
    (record,) = strict(table.to_json())["records"]
    assert record["values"]["array"] == expected["array"].tolist()
    assert strict(next(tmp_path.iterdir()).read_text())["values"]["infinite"] == ["inf", "-inf"]
    (row,) = csv.DictReader(io.StringIO(table.to_csv()))
    cells = [row[name] for name in ("float", "fraction", "surd", "text")]
    assert cells == ["-1e-05", "-1/2", "-1/2*sqrt(6)", "'" + expected["text"]]
    with pytest.raises(ValueError, match="the columns are element, nested"):
        table.column()


@pytest.mark.long
def test_any_system_is_a_case():
    x, p, a = var("x p a")
    typed = p**2 / 2 + a / x**2, [x], [p]
    cases = [
        *Survey.grid(ConformalMechanics(*typed), a=["1/2", 0.5]),
        (typed, {a: 3}),
        (models.conformal_particle, {"g": 4}),
        (lambda n: models.conformal_particle(n + 1), {"n": 2}),
        (p**2 / 2 + x, [x], [p]),
    ]
    table = survey(lambda model: model.casimir().expand().expression(), cases)
    assert table.column() == [1, 1, 6, 16, 9, None]  # I = 2 x^2 V
    assert table.records[0] is table.records[1]
    assert "not conformal" in table.records[-1]["message"]


@pytest.mark.long
def test_limits_reach_the_worker_and_a_refusal_is_not_reused_past_them(tmp_path, monkeypatch):
    def rank(model):
        return len(model.degrees())

    assert "limits.rank = 100" in survey(rank, ["A101"], directory=tmp_path).to_text()
    monkeypatch.setattr(limits, "rank", 200)
    assert survey(rank, ["A101"], directory=tmp_path).column() == [101]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    survey("rank", ["A2", "A3"], directory=(folder := tmp_path_factory.mktemp("finished")))
    return folder


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "copy")


DAMAGE = {
    "empty": lambda text: "",
    "cut": lambda text: text[: len(text) // 2],
    "null": lambda text: json.dumps({**json.loads(text), "values": None}),
    "another type": lambda text: text.replace('"A3"', '"B3"'),
    "another value": lambda text: text.replace('rank": 3', 'rank": 4'),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_bad_record_is_named_and_left_out(folder, damage):
    (path,) = folder.glob("A3*")
    path.write_text(DAMAGE[damage](path.read_text()))
    with pytest.warns(UserWarning, match=path.name):
        assert Survey.from_directory(folder).column("certified rank") == [1]


@pytest.mark.long
def test_a_bad_record_is_computed_again_and_kept(folder):
    (path,) = folder.glob("A3*")
    path.write_text(text := next(folder.glob("A2*")).read_text())
    with pytest.warns(UserWarning, match="another case"):
        table = survey("rank", ["A2", "A3"], directory=folder, retry=True)
    assert table.column("certified rank") == [1, 3]
    assert next(folder.glob("*.unreadable")).read_text() == text
    (folder / "table.json").write_text(table.to_json())
    assert Survey.from_directory(folder) == table


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_record_may_be_saved_again_in_another_style(folder, finished, encoding):
    for path in folder.iterdir():
        record = {"note": "checked", **json.loads(path.read_text())}
        path.write_text(json.dumps(record, sort_keys=True), encoding, newline="\r\n")
    assert Survey.from_directory(folder) == Survey.from_directory(finished)


@pytest.mark.long
def test_a_directory_that_fails_costs_no_row(tmp_path):
    (blocked := tmp_path / "file").touch()
    with pytest.raises(OSError, match=r"cannot keep the survey's records.*it is a file"):
        survey("rank", ["A2"], directory=blocked)

    def sabotage(model):
        (tmp_path / "records").rmdir()
        (tmp_path / "records").touch()
        return 5

    with pytest.warns(UserWarning, match="not on disk"):
        assert survey(sabotage, ["A1"], directory=tmp_path / "records").column() == [5]


def test_records_of_format_1_stay_beside_new_ones(folder):
    shutil.copytree(FORMAT_1, folder, dirs_exist_ok=True)
    rows = list(csv.DictReader(io.StringIO(Survey.from_directory(folder).to_csv())))
    assert sorted(bool(row["version"]) for row in rows if row["type"] == "A3") == [False, True]
    old = folder / next(FORMAT_1.glob("A3*")).name
    old.write_text(old.read_text().replace("A3", "B3"))
    with pytest.warns(UserWarning, match="changed after it was written"):
        assert len(Survey.from_directory(folder)) == 3


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=5), inner),
    max_leaves=6,
)


@pytest.mark.long
@settings(max_examples=300)
@given(data=st.data())
def test_any_file_gives_a_table_or_a_clear_error(finished, data):
    source = data.draw(st.sampled_from(sorted([*finished.glob("*.json"), *FORMAT_1.iterdir()])))
    content = source.read_bytes()
    if data.draw(st.booleans()):
        record = json.loads(content)
        fields = st.sampled_from(sorted({*record, "objects", "inputs", "kind"}))
        content = json.dumps(record | data.draw(st.dictionaries(fields, JSON, max_size=2))).encode()
    else:
        start, length = data.draw(st.integers(0, len(content))), data.draw(st.integers(0, 9))
        content = content[:start] + data.draw(st.binary(max_size=4)) + content[start + length :]
    (scratch := finished.parent / "fuzzed").mkdir(exist_ok=True)
    (scratch / "case.json").write_bytes(content)
    try:
        with warnings.catch_warnings(action="error"):
            table = Survey.from_directory(scratch)
    except ValueError as error:
        assert "cannot read the survey record" in str(error) and "case.json" in str(error)
    else:
        assert len(strict(table.to_json())["records"]) == len(table.to_text().splitlines()) - 2
        assert table.to_csv() and table.to_latex()
