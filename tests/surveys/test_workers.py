"""Real processes and real signals."""

import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
from marks import long

from sage_conformal import Survey, survey

#: A survey whose worker starts a process, says who they are, and enters a long call into FLINT.
SCRIPT = """
import concurrent.futures, os, subprocess, sys, time
import sage_conformal, flint

def stuck(model):
    child = subprocess.Popen(["sleep", "600"])
    with open("partial", "w") as file:
        print(os.getpid(), child.pid, file=file)
    os.rename("partial", "pids")
    flint.fmpz(2**997 - 1).factor()

try:
    executor = concurrent.futures.ProcessPoolExecutor(1) if sys.argv[1] == "pool" else None
    sage_conformal.survey(stuck, ["A1"], executor=executor)
except KeyboardInterrupt:
    time.sleep(600)
"""


def eventually(condition):
    for _ in range(2400):
        if condition():
            return True
        time.sleep(0.05)
    return False


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize(
    "number, where",
    [(signal.SIGKILL, "threads"), long(signal.SIGINT, "threads"), long(signal.SIGINT, "pool")],
)
def test_workers_end_with_their_survey(tmp_path, number, where):
    (scratch := tmp_path / "scratch").mkdir()
    environment = {**os.environ, "TMPDIR": str(scratch)}
    command = [sys.executable, "-c", SCRIPT, where]
    with subprocess.Popen(command, cwd=tmp_path, env=environment, start_new_session=True) as parent:
        try:
            assert eventually((tmp_path / "pids").exists)
            pids = (tmp_path / "pids").read_text().split()
            assert all(map(is_running, pids)) and any(scratch.glob("survey-*"))
            parent.send_signal(number)
            assert eventually(lambda: not any(map(is_running, pids)))
            assert eventually(lambda: not any(scratch.glob("survey-*")))
        finally:
            os.killpg(parent.pid, signal.SIGKILL)


def test_crashes_and_timeouts_leave_a_cause_and_no_folder(tmp_path, monkeypatch):
    def fatal(model):
        if len(model.degrees()) == 1:
            print("the last words", file=sys.stderr)
            os.abort()
        import flint

        flint.fmpz(2**997 - 1).factor()

    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend("")
    Path("numbers.py").write_text("raise SystemExit('this is not the standard module')")
    (crash,), (late,) = survey(fatal, ["A1"]).records, survey(fatal, ["A2"], timeout=1).records
    assert (crash["status"], late["status"]) == ("crashed", "timeout")
    assert "the last words" in crash["message"] and "Abort" in crash["message"]
    assert os.listdir() == ["numbers.py"]


@pytest.mark.long
def test_a_file_that_hides_a_standard_module(tmp_path):
    (tmp_path / "numbers.py").write_text("")

    def run(*arguments):
        command = [sys.executable, *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    assert "I = g^2" in run("-m", "sage_conformal", "A1").stdout
    assert "hides Python's own numbers" in run("-c", "import sage_conformal").stderr


@pytest.mark.long
@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="there is no affinity here")
def test_one_core_runs_one_worker_at_a_time():
    def interval(model):
        start = time.time()
        time.sleep(0.5)
        return start, time.time()

    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        first, second = sorted(survey(interval, ["A1", "A2"]).column())
    finally:
        os.sched_setaffinity(0, cores)
    assert first[1] < second[0]


def test_a_dask_cluster_that_closes_costs_no_finished_row(tmp_path):
    from distributed import Client, LocalCluster

    def second_is_slow(model):
        time.sleep(600 * (len(model.degrees()) - 1))
        return model.hamiltonian()

    def close_after_one():
        eventually(lambda: any(tmp_path.glob("*.json")))
        cluster.close()

    settings = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "processes": False,
        "protocol": "tcp://",
    }
    with (
        LocalCluster(n_workers=1, threads_per_worker=2, **settings) as cluster,
        Client(cluster) as client,
    ):
        (closer := threading.Thread(target=close_after_one)).start()
        table = survey(second_is_slow, ["A1", "A2"], executor=client, directory=tmp_path)
        closer.join()
    assert [record["status"] for record in table.records] == ["ok", "crashed"]
    assert "Dask" in table.records[1]["message"]
    assert Survey.from_directory(tmp_path).column() == table.column()[:1]
    with pytest.raises(ValueError, match="Dask client is closed"):
        survey(second_is_slow, ["A1", "A2"], executor=client, directory=tmp_path)


#: A survey whose threads allocate enough to start the collector, which says where it runs.
COLLECTED = """
import concurrent.futures, gc, threading
import sage_conformal

class Busy(concurrent.futures.ThreadPoolExecutor):
    def submit(self, function, *arguments):
        return super().submit(lambda: [[] for _ in range(10**5)] and function(*arguments))

threads = set()
gc.callbacks.append(lambda *_: threads.add(threading.current_thread().name))
sage_conformal.survey("rank", ["A1"], executor=Busy(1))
print(gc.isenabled(), *threads)
"""


@pytest.mark.long
def test_only_the_main_thread_collects_garbage_during_a_survey():
    result = subprocess.run([sys.executable, "-c", COLLECTED], capture_output=True, text=True)
    assert result.stdout.split() == ["True", "MainThread"]
