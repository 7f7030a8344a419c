"""Which computations count as one. Most need no worker, since the digest decides."""

import functools
import importlib
import os
import subprocess
import sys
import threading
from pathlib import Path

import numpy
import pytest
from sage.all import QQ, SR, sqrt, var

import sage_conformal
from sage_conformal import models, survey
from sage_conformal._surveys.cases import read_case
from sage_conformal._surveys.sameness import Fingerprint

PRELUDE = """
import dataclasses, functools, numpy
from sage.all import QQ, cached_function, var
def logged(function):
    @functools.wraps(function)
    def wrapper(*arguments):
        return function(*arguments)
    return wrapper
"""
#: Each defines f, with a value in the place of the question mark.
TEMPLATES = {
    "constant": "def f(m): return ?",
    "default": "def f(m, k=?): return k",
    "keyword default": "def f(m, *, k=?): return k",
    "decorated": "@logged\ndef f(m): return ?",
    "closure over a lambda": "f = (lambda g: lambda m: g(m))(lambda m: ?)",
    "global": "K = ?\ndef f(m): return K",
    "global of a helper": "K = ?\ndef g(): return [K for _ in 'a'][0]\ndef f(m): return g()",
    "attribute of a function": "def f(m): return f.k\nf.k = ?",
    "object": "class J:\n def __init__(s, k): s.k = k\n def __call__(s, m): return s.k\nf = J(?)",
    "slots": "class J:\n __slots__ = 'k',\n def g(s, m): return s.k\nj = J(); j.k = ?; f = j.g",
    "base class": "class A:\n k = property(lambda s: ?)\nclass B(A): pass\nf = lambda m: B().k",
    "dataclass": "@dataclasses.dataclass\nclass S:\n k: int\ns = S(?)\nf = lambda m: s.k",
    "partial": "f = functools.partial(lambda m, k: k, k=?)",
    "middle of an array": "a = numpy.zeros(5000); a[2500] = ?\nf = lambda m: a[2500]",
    "cache": "@functools.cache\ndef g(n): return g(n - 1) if n else ?\nf = lambda m: g(2)",
    "Sage's cache": "@cached_function\ndef g(): return ?\nf = lambda m: g()",
    "expression": "V = var('x') ** -?\nf = lambda m: V",
    "polynomial": "p = QQ['t'].gen() + ?\nf = lambda m: p",
    "cycle": "a = [?]; a.append(a)\nf = lambda m: a[0]",
    "callable expression": "x = var('x'); g = (x + ?).function(x)\nf = lambda m: g(0)",
    "ideal": "J = QQ['u, v'].ideal(QQ['u, v'].gen() ** ?)\nf = lambda m: J.gen(0).degree()",
    "set": "a = {'u', 'v', ?}\nf = lambda m: a",
}


def defined(template, value, padding=""):
    scope = {"__name__": "__main__"}
    exec(padding + PRELUDE + template.replace("?", str(value)), scope)
    return scope["f"]


@pytest.mark.parametrize("kind", TEMPLATES)
def test_a_digest_follows_the_values_and_not_the_line_numbers(kind):
    one, moved, two = (
        Fingerprint(defined(TEMPLATES[kind], *arguments)) for arguments in [(1,), (1, "\n"), (2,)]
    )
    assert one.digest == moved.digest != two.digest and one.doubt is None


@pytest.mark.long
def test_another_process_finds_the_same_digests():
    script = (
        f"import sys; sys.path.insert(0, {str(Path(__file__).parent)!r}); "
        "from test_sameness import *; var('z y x'); print(*digests())"
    )
    environment = {**os.environ, "PYTHONHASHSEED": "7"}
    output = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert output.split() == digests()


def digests():
    functions = [defined(template, 1) for template in TEMPLATES.values()]
    return [Fingerprint(value).digest for value in [*functions, models.inverse_squares(2)]]


def test_couplings_count_by_value():
    def key(value):
        return Fingerprint(read_case(("b3", {"g": value})).key).digest

    a = var("a")
    assert len({key(half) for half in ["1/2", 0.5, QQ(1) / 2, SR(1) / 2, numpy.float64(0.5)]}) == 1
    assert key(sqrt(8)) == key(2 * sqrt(2)) and key((a + 1) ** 2) == key(a**2 + 2 * a + 1)
    assert len({key(value) for value in [1, "1/2", a, "a", sqrt(2), -sqrt(2), None]}) == 7


def results(function, directory, **options):
    return survey(function, ["A1"], directory=directory, **options).column()


@pytest.mark.long
def test_each_function_gets_its_own_results(tmp_path):
    kinds = [kind for kind in TEMPLATES if kind not in ("expression", "polynomial", "set")]

    def everything(value):
        parts = [defined(TEMPLATES[kind], value) for kind in kinds]
        return lambda model: [int(part(model)) for part in parts]

    for value in (1, 2):
        assert results(everything(value), tmp_path) == [[value] * len(kinds)]


@pytest.mark.long
def test_modules_and_files_of_the_user(tmp_path, monkeypatch):
    (tmp_path / "survey_settings.py").write_text("K = 1\ndef scaled(n): return K * n\n")
    (data := tmp_path / "data.txt").write_text("10")
    monkeypatch.syspath_prepend(tmp_path)
    settings, log = importlib.import_module("survey_settings"), tmp_path / "log"

    def f(model):
        with log.open("a") as file:
            file.write(".")
        return settings.scaled(int(data.read_text()))

    assert results(f, tmp_path) == results(f, tmp_path) == [10] and log.read_text() == "."
    settings.K = 2
    assert results(f, tmp_path) == [20]
    data.write_text("7")
    assert results(f, tmp_path) == [14]


SCRIPT = """
import dataclasses, glob, sys
from sage.all import assume, var
from sage_conformal import survey
import helper

@dataclasses.dataclass
class Result:
    value: int
    def scaled(self):
        return SCALE * self.value

def f(model, settings=helper):
    settings.remember(7)
    data = sum(int(open(name).read()) for name in glob.glob("data/*"))
    return Result(data), settings.LAST, getattr(settings, "K"), bool(n > 0)

SCALE, helper.K, n = 1, int(sys.argv[2]), var("n")
assume(n > 0)
(row,) = survey(f, ["A1"], directory=sys.argv[1]).column()
SCALE = 10
print(type(row[0]) is Result, row[0].scaled(), *row[1:])
"""


@pytest.mark.long
def test_a_script_gets_what_a_direct_call_would_give(tmp_path):
    def run(folder, k=1):
        command = [sys.executable, "script.py", tmp_path / "records", str(k)]
        return subprocess.check_output(command, cwd=tmp_path / folder, text=True).split()

    for folder, value in (("first", "1"), ("copy", "2")):
        (tmp_path / folder / "data").mkdir(parents=True)
        (tmp_path / folder / "data" / "a").write_text(value)
        (tmp_path / folder / "script.py").write_text(SCRIPT)
        (tmp_path / folder / "helper.py").write_text("def remember(n): global LAST; LAST = n")
    assert run("first") == ["True", "10", "7", "1", "True"]
    assert run("copy")[1] == "20"
    (tmp_path / "copy" / "data" / "b").write_text("3")
    assert run("copy")[1] == "50" and run("copy", k=4)[3] == "4"


@pytest.mark.long
def test_what_cannot_be_compared_is_run_again_unless_it_has_a_key(tmp_path, monkeypatch):
    def f(model):
        return os.environ["SURVEY_VALUE"]

    for value in "ab":
        monkeypatch.setenv("SURVEY_VALUE", value)
        with pytest.warns(UserWarning, match="uses environ.*cache_key"):
            assert results(f, tmp_path) == [value]
    assert results(f, tmp_path, cache_key="first") == ["b"]
    monkeypatch.setenv("SURVEY_VALUE", "c")
    assert results(f, tmp_path, cache_key="first") == ["b"]
    lock = threading.Lock()
    with pytest.raises(TypeError, match=r"cannot be sent to a worker.*lock"):
        results(functools.partial(lambda model, held: 0, held=lock), tmp_path)


@pytest.mark.long
def test_another_version_of_the_package_computes_again(tmp_path, monkeypatch):
    def worker(model):
        return os.getpid()

    first = results(worker, tmp_path)
    assert results(worker, tmp_path) == first
    monkeypatch.setattr(sage_conformal, "__version__", "9")
    assert results(worker, tmp_path) != first
