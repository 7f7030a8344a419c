import csv
import io
import json
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import Future, ProcessPoolExecutor

import pytest
from sage.all import QQ, latex

from sage_conformal import Survey, survey


def statuses(table):
    return [record["status"] for record in table.records]


@pytest.mark.long
def test_types_and_couplings():
    def casimir(model):
        return model.casimir().evaluate((1, 2, 4), (3, -1, 2))

    table = survey(casimir, [("d3", {"g": 1}), ("D3", {"g": QQ(0)})])
    assert [record["values"] for record in table.records] == [
        {"result": "6942/25"},
        {"result": "213"},
    ]
    assert list(csv.reader(io.StringIO(table.to_csv())))[:2] == [
        ["type", "couplings", "result"],
        ["D3", "g = 1", "6942/25"],
    ]
    assert json.loads(table.to_json())["records"] == table.records


@pytest.mark.long
def test_one_bad_case_stops_no_other(tmp_path):
    def moody(model):
        rank = len(model.degrees())
        if rank == 2:
            os.kill(os.getpid(), signal.SIGKILL)
        if rank == 3:
            time.sleep(600)
        return 1 // (rank - 4)

    # Only the cases that never end have a timeout, so a busy machine changes no status.
    survey(moody, ["A3", "B3"], directory=tmp_path, timeout=0.1)
    survey(moody, ["A2", "A4", "A5", "Z9"], directory=tmp_path)
    cases = ["A2", "A3", "A4", "A5", "B3", "Z9"]
    stored = {"directory": tmp_path, "executor": Broken(), "timeout": 0.1}
    table = survey(moody, cases, **stored)
    assert statuses(table) == ["crashed", "timeout", "failed", "ok", "timeout", "failed"]
    assert (
        "ZeroDivisionError" in table.records[2]["message"] and "Z9" in table.records[5]["message"]
    )
    retried = survey(moody, cases, **stored, retry=True)
    assert statuses(retried) == ["crashed", "crashed", "crashed", "ok", "crashed", "crashed"]
    assert Survey.from_directory(tmp_path) == table


class Broken:
    """An executor whose workers are gone."""

    def submit(self, *arguments):
        future = Future()
        future.set_exception(RuntimeError("no workers"))
        return future


@pytest.mark.long
def test_a_changed_function_is_not_answered_from_old_files(tmp_path):
    first = survey(lambda model: 1, ["A1"], directory=tmp_path)
    second = survey(lambda model: 2, ["A1"], directory=tmp_path)
    assert [table.records[0]["values"]["result"] for table in (first, second)] == [1, 2]


@pytest.mark.long
def test_a_killed_survey_resumes(tmp_path):
    command = [
        sys.executable,
        "-m",
        "sage_conformal",
        "survey",
        "rank",
        "A2",
        "A3",
        "A4",
        "--workers",
        "1",
        "--directory",
        tmp_path,
    ]
    with subprocess.Popen(command) as process:
        while not list(tmp_path.glob("*.json")) and process.poll() is None:
            time.sleep(0.02)
        process.kill()
    before = {path: path.stat().st_mtime_ns for path in tmp_path.glob("*.json")}
    output = subprocess.run(
        [*command, "--format", "json"], capture_output=True, text=True, check=True
    )
    assert [
        record["values"]["certified rank"] for record in json.loads(output.stdout)["records"]
    ] == [1, 3, 5]
    assert before and all(path.stat().st_mtime_ns == stamp for path, stamp in before.items())


@pytest.mark.long
def test_a_process_pool():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        table = survey("hilbert_series", ["A3"], executor=pool, max_order=6)
    assert table.records[0]["values"] == {"Hilbert series": [1, 0, 1, 0, 2, 0, 3]}


@pytest.mark.long
def test_a_dask_cluster_on_loopback(tmp_path):
    from distributed import Client, LocalCluster

    with LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        with Client(cluster) as client:
            table = survey(
                lambda model: len(model.degrees()) - 2 or os._exit(3),
                ["B2", "B3"],
                executor=client,
                directory=tmp_path,
            )
        command = [
            sys.executable,
            "-m",
            "sage_conformal",
            "survey",
            "algebra",
            "G2",
            "--scheduler",
            cluster.scheduler_address,
            "--format",
            "csv",
        ]
        output = subprocess.run(command, capture_output=True, text=True, check=True)
    assert statuses(table) == ["crashed", "ok"] and len(Survey.from_directory(tmp_path)) == 2
    assert output.stdout.splitlines()[1] == "G2,2,yes"


def test_text_stays_text_in_tables():
    values = {"a_b": r"\input{x} & 5% $", "formula": "=1+1", "number": -3, "bar": "a|b\nc"}
    table = Survey(
        [{"type": "A1", "couplings": {}, "status": "ok", "values": values, "message": ""}]
    )
    assert (
        r"A1 & \textbackslash{}input\{x\} \& 5\% \$ & =1+1 & -3 & a\textbar{}b c \\"
        in table.to_latex()
    )
    assert r"a\_b" in table.to_latex() and r"\input" not in latex(table)
    assert table.to_csv().splitlines()[1].endswith(",'=1+1,-3,a|b c")
    assert r"a\|b c" in table.to_text()


@pytest.mark.parametrize(
    "content, message",
    [("{", "cannot read"), ('{"format": 7}', "newer sage_conformal"), ('{"format": 1}', "lacks")],
)
def test_an_unreadable_record_is_reported_and_kept(tmp_path, content, message):
    (tmp_path / "case.json").write_text(content)
    with pytest.raises(ValueError, match=message):
        Survey.from_directory(tmp_path)
    assert (tmp_path / "case.json").read_text() == content


def test_bad_arguments_are_refused_before_anything_runs():
    with pytest.raises(ValueError, match="must be a function or one of"):
        survey("everything", ["A2"])
    with pytest.raises(TypeError, match="max_ordre"):
        survey("rank", ["A2"], max_ordre=3)
    with pytest.raises(TypeError, match="list of Cartan types"):
        survey("rank", "A2")
    with pytest.raises(ValueError, match="positive number of seconds"):
        survey("rank", ["A2"], timeout=0)
