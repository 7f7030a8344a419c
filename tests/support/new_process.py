"""
Answers from a process that has imported the package and done nothing else.

Run as a script, this reads a history of Sage statements and some questions from each line. It runs
them in a fork of itself, and prints the answers.
"""

import json
import os
import subprocess
import sys
from contextlib import contextmanager, suppress

#: How the package refuses. Any other error is a fault, in it or in the statements.
REFUSALS = (ValueError, ArithmeticError, NotImplementedError)


@contextmanager
def new_processes():
    """Yield a function that returns the answers to some questions, after a history."""

    def answers(history, questions):
        print(json.dumps([history, questions]), file=server.stdin, flush=True)
        reply = json.loads(server.stdout.readline())
        assert "fault" not in reply, "\n".join([*history, *questions, reply["fault"]])
        return reply["answers"]

    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, __file__], **pipes) as server:
        yield answers


def _reply(history, questions, names):
    def answer(question):
        try:
            return repr(eval(names["preparse"](question), names))
        except REFUSALS as error:
            return f"{type(error).__name__}: {error}"

    try:
        for statement in history:
            with suppress(*REFUSALS):
                exec(names["preparse"](statement), names)
        return {"answers": list(map(answer, questions))}
    except Exception as error:
        return {"fault": repr(error)}


def _serve():
    names = {}
    exec("from sage.all import *\nfrom sage_conformal import *", names)
    exec("from sage.repl.preparse import preparse", names)
    for line in sys.stdin:
        if not os.fork():
            print(json.dumps(_reply(*json.loads(line), names)), flush=True)
            os._exit(0)
        if status := os.wait()[1]:
            print(json.dumps({"fault": f"the process ended with status {status}"}), flush=True)


if __name__ == "__main__":
    _serve()
