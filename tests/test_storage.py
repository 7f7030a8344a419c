"""What was saved opens again: here, in another process, and in the other Sage."""

import inspect
import json
import pickletools
import subprocess
import sys
import zlib
from functools import reduce
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import pytest
import stored_objects
from audit import is_conserved
from sage.all import QQ, SR, I, QQbar, dumps, load, loads, save

import sage_conformal
from sage_conformal import ConformalMechanics, Survey, SymmetryAlgebra, Trajectory, storage

STORED = sorted((Path(__file__).parent / "stored").glob("*.sobj"))


@pytest.fixture(scope="module")
def objects():
    return stored_objects.build()


def essence(value):
    if isinstance(value, SymmetryAlgebra):
        return value.generators(), value.brackets(), repr(value)
    if isinstance(value, Trajectory):
        return value.coordinates.round(8).tolist(), value.values(value._system.hamiltonian()).round(
            8
        ).tolist()
    if isinstance(value, Survey):
        return value.to_text()
    return value, type(value), getattr(value, "certificate", None), getattr(value, "origins", None)


def test_both_sage_versions_have_left_a_file():
    sages = ("passagemath", "sagemath-9.5")
    assert [path.stem for path in STORED] == [
        f"format-{n}-{sage}" for n in (1, 2, 3) for sage in sages
    ]


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_stored_files_open(path, objects):
    loaded = load(str(path))
    assert loaded.keys() == objects.keys()
    for name, value in objects.items():
        assert essence(loaded[name]) == essence(value), name
    assert loaded["model"] is objects["model"]
    assert loaded["relations"].is_complete() and loaded["rank"].is_proved
    assert is_conserved(loaded["TTW"].known_integrals()["A"])


@pytest.mark.parametrize(
    ("kind", "version"),
    [("operators", 2), ("operators", 3), ("roots", 2), ("roots", 3), ("signs", 3)],
)
def test_stored_operators_and_signs_open(kind, version):
    path = Path(__file__).parent / "stored" / kind / f"format-{version}.sobj"
    assert load(str(path)) == getattr(stored_objects, kind)()


@pytest.mark.long
def test_an_old_file_changes_no_model_of_the_catalog():
    script = (
        "import sys; from sage.all import load; from sage_conformal import models;"
        "old = load(sys.argv[1])['TTW']; print(old.subs(beta=0) == models.ttw(2, beta=0),"
        " models.ttw(2).subs(beta=0) is models.ttw(2, beta=0))"
    )
    output = subprocess.check_output([sys.executable, "-c", script, STORED[0]], text=True)
    assert output.split() == ["True", "True"]


def test_a_partial_result_of_format_2_gives_advice_without_its_bound():
    loaded = load(str(Path(__file__).parent / "stored" / "roots" / "format-2.sobj"))
    for name in ("partial algebra", "partial ideal"):
        assert "raise the bound on the order or weight" in " ".join(str(loaded[name]).split())


@pytest.mark.long
def test_another_process_gets_the_same_values(objects, tmp_path):
    save(objects, str(tmp_path / "all.sobj"))
    script = (
        "import sys; from sage.all import load; stored = load(sys.argv[1]);"
        "print(stored['deferred'].order(), stored['expanded'].evaluate((1, 2, 4), (3, -1, 2), "
        "g=1) ** 2,"
        " len(stored['monopole'].known_integrals()))"
    )
    output = subprocess.run(
        [sys.executable, "-c", script, tmp_path / "all.sobj"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert output.stdout.split() == ["8", f"{45306414**2 // 6}/{625**2}", "4"]


def test_the_stored_form_is_plain_data(objects):
    for value in objects.values():
        restore, (data,) = value.__reduce__()
        assert restore is storage.restore and data["format"] == 3
        assert essence(restore(json.loads(json.dumps(data)))) == essence(value)


def test_a_file_names_nothing_private():
    for path in STORED:
        operations = pickletools.genops(zlib.decompress(path.read_bytes()))
        assert {argument for code, argument, _ in operations if code.name == "GLOBAL"} == {
            "sage_conformal.storage restore"
        }


def test_newer_and_damaged_data_get_a_clear_message(objects):
    _, (data,) = objects["expanded"].__reduce__()
    with pytest.raises(ValueError, match="format 4 by a newer sage_conformal"):
        storage.restore({**data, "format": 4})
    with pytest.raises(ValueError, match="damaged"):
        storage.restore({**data, "roots": [7]})


def test_what_format_1_pickled_by_name_opens():
    name = "passagemath" if find_spec("passagemath_repl") else "sagemath-9.5"
    stored = load(str(Path(__file__).parent / "stored" / "by-name" / f"{name}.sobj"))
    assert stored["classes"] == {key: getattr(sage_conformal, key) for key in stored["classes"]}
    assert len(stored["classes"]) == 17
    assert isinstance(stored["error"], sage_conformal.NotPolynomialError)
    assert str(stored["method"]()) == "1/2*p1^2"
    spherical = sage_conformal.SphericalMechanics
    assert stored["unbound"] == [spherical.rank, spherical.hilbert_series]
    module = stored["module"]
    assert module.matrices()[2].diagonal() == [-1.5, -0.5, 0.5, 1.5]
    assert (
        module.lie_algebra().f(1) * module.highest_weight_vector()
        == sage_conformal.SpinModule("3/2").basis()[QQ(1) / 2]
    )


@pytest.mark.skipif(not find_spec("passagemath_repl"), reason="it holds objects of that Sage")
def test_what_format_2_pickled_by_name_opens():
    stored = load(str(Path(__file__).parent / "stored" / "by-name" / "format-2.sobj"))
    assert len(stored["named"]) > 250
    for (module, *path), value in stored["named"].items():
        current = reduce(getattr, path, import_module(module))
        assert inspect.unwrap(value) == inspect.unwrap(current)
    errors = [sage_conformal.TooLargeError, sage_conformal.UndecidedError]
    assert list(map(type, stored["errors"])) == errors
    QS = sage_conformal.models.calogero("A3", g=1).quantum(hbar=1).spherical()
    eigenvalues = QS.eigenvalues(QS.minimal_generators(4)[1], 24)
    assert float(stored["eigenvalue"].subs(g=1)) == pytest.approx(float(eigenvalues[0]))
    assert str(stored["relations"]) == "[-2*H + P1^2] (proved complete)"
    assert [J.order() for J in stored["bound method"](4)] == [2, 4]


def test_stored_survey_records_open():
    table = Survey.from_directory(Path(__file__).parent / "stored" / "survey-format-1")
    assert [(r["type"], r["status"], r["values"].get("certified rank")) for r in table.records] == [
        ("A3", "ok", 3),
        ("E9", "failed", None),
    ]


@pytest.fixture(scope="module")
def faults():
    with pytest.warns(UserWarning, match="multiplet is not conserved"):
        return load(str(Path(__file__).parent / "stored" / "faults" / "format-1.sobj"))


def test_false_facts_of_format_1_are_dropped(faults):
    F, M = faults["element"], faults["element"].parent()
    r, pr, t, pt = SR.var("r pr t pt")
    assert F == pr * t.cos() - pt * t.sin() / r + pt * t.cos() / r
    assert not M.is_integral(F) and not M.is_integral(loads(dumps(F)))
    assert faults["integrals"][0] == F and "does not pass" in faults["integrals"].statement
    assert faults["component"] == faults["multiplet"][0] == SR.symbol("s1")
    assert isinstance(faults["component"].parent(), ConformalMechanics)
    assert len(faults["commuting"]) == 3 and not faults["commuting"].is_complete
    assert faults["known"].is_closed() and not faults["known"].is_complete()


def test_roots_of_format_1_keep_their_values(faults):
    first, second = faults["roots"]
    assert first == second and first.parent().rank([first, second]) == 1
    misread = faults["absolute value"]  # as the root of a square
    assert QQbar(misread.evaluate((3, 4), (1, 0))) == QQbar(3 + 4 * I)
    assert QQbar(misread.subs(x=3, y=4, px=1)) == QQbar(3 + 4 * I)


def test_false_proofs_of_format_1_are_not_repeated(faults):
    assert faults["algebra"].relations().is_zero() and not faults["algebra"].is_closed()
    for name in ("relations", "split ideal"):
        assert faults[name].gens()[0] != 0 and not faults[name].is_complete()
    for name in ("rank", "relations", "split ideal"):
        assert "not proved again" in repr(loads(dumps(faults[name])))
