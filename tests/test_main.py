import subprocess
import sys

import pytest
from marks import long
from sage.all import save
from systems import PLANE

from sage_conformal.__main__ import main


@pytest.mark.long
def test_the_report_on_a3_is_the_papers():
    result = subprocess.run(
        [sys.executable, "-m", "sage_conformal", "A3"], capture_output=True, text=True, check=True
    )
    assert result.stdout.count("proved conserved") == 4
    assert "Rank: 3," in result.stdout and "proved complete" in result.stdout
    assert "F3 = 1/3*I^3 + (2/3*sqrt6)*I*F1 + 1/3*F2 + 4*I^2*g^2" in result.stdout
    assert result.stderr == ""


@pytest.mark.parametrize(
    "arguments, expected",
    [
        (["A1"], "constant I = g^2"),
        (["I2(7)"], "Rank: 1,"),
        (["b3", "--coupling", "g_long=1/2"], "with g_long = 1/2"),
        (["H3"], "Rank: 3,"),
        (["A1xA1xA1"], "Rank: 3,"),
        (["D4"], "Rank: 5,"),
        long(["E7"], "Rank: 11,"),
    ],
    ids=str,
)
def test_reports_on_other_types(arguments, expected, capsys):
    assert main(arguments) == 0
    assert expected in capsys.readouterr().out


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (["A3~"], "affine"),
        (["A3", "--coupling", "g"], "NAME=VALUE"),
        (["A3", "--coupling", "g=exit()"], "rational number"),
        (["find_integrals", "A3", "--spin", "1/3"], "spin"),
        (["special_parameters", "missing.sobj"], "missing.sobj"),
    ],
    ids=str,
)
def test_errors_are_one_line(arguments, cause, capsys):
    assert main(arguments) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


@pytest.mark.long
def test_a_survey_with_a_failed_case_exits_with_1(capsys):
    assert (
        main(
            [
                "survey",
                "generators",
                "A3",
                "E9",
                "--max-order",
                "6",
                "--coupling",
                "g=1/2",
                "--format",
                "latex",
            ]
        )
        == 1
    )
    assert r"A3 & g = 1/2 & 2 4 6 & 6 & yes" in capsys.readouterr().out


def test_importing_without_sage_says_how_to_get_it():
    script = "import sys; sys.modules['sage'] = None; import sage_conformal"
    result = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=False
    )
    assert "needs SageMath" in result.stderr and "[passagemath]" in result.stderr


def test_a_search_in_a_saved_system(tmp_path, capsys):
    save(PLANE, path := str(tmp_path / "plane.sobj"))
    assert main(["find_integrals", path, "--spin", "1/2", "--coupling", "b=0"]) == 0
    assert capsys.readouterr().out.startswith("[py]\n")
    assert main(["special_parameters", path, "--spin", "1/2"]) == 0
    assert capsys.readouterr().out.startswith("[(a): 1 integral,\n (b): 1 integral]\n")
