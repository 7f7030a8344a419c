"""The results of a survey as a table."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from sage.structure.sage_object import SageObject

from .._algebra.names import latex_text
from .._completion import completions
from .._stored import FORMAT, Stored
from .records import Record, read_record

_LATEX_SPECIALS: dict[str, str | int | None] = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
}


class Survey(Stored, SageObject):
    r"""
    The table that :func:`survey` returns.

    Each of its ``records`` is a dictionary with the ``"type"`` and ``"couplings"`` of a
    case, its ``"status"`` (``"ok"``, ``"failed"``, ``"timeout"`` or ``"crashed"``), and its
    ``"values"`` or a ``"message"``.

    EXAMPLES::

        sage: from sage_conformal import survey
        sage: table = survey("rank", ["B2"])
        sage: table.records[0]["values"]
        {'certified rank': 1, 'degrees': [2, 4]}
    """

    def __init__(self, records: Iterable[Record]) -> None:
        self.records = list(records)

    @classmethod
    def from_directory(cls, directory: str | Path) -> Survey:
        r"""
        Return all the records that surveys have written to a directory.

        EXAMPLES::

            sage: from sage_conformal import Survey, survey
            sage: folder = tmp_dir()
            sage: survey("rank", ["G2"], directory=folder) == Survey.from_directory(folder)
            True
        """
        if not Path(directory).is_dir():
            raise ValueError(f"{directory} is not a directory")
        return cls(read_record(path) for path in sorted(Path(directory).glob("*.json")))

    def _stored(self) -> dict[str, Any]:
        return {"kind": "survey", "records": self.records}

    def __dir__(self) -> list[str]:
        return completions(self, list(object.__dir__(self)), {"records", "save"})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Survey) and self.records == other.records

    def __len__(self) -> int:
        return len(self.records)

    def _cells(self) -> list[list[str]]:
        """Return the heading and the rows. A column that would be empty is left out."""
        names = list(dict.fromkeys(name for record in self.records for name in record["values"]))
        rows = [["type", "couplings", *names, "problem"]]
        for record in self.records:
            problem = "" if record["status"] == "ok" else f"{record['status']}: {record['message']}"
            values = [
                record["type"],
                record["couplings"],
                *map(record["values"].get, names),
                problem,
            ]
            rows.append([_cell(value) for value in values])
        kept = [j for j in range(len(rows[0])) if j == 0 or any(row[j] for row in rows[1:])]
        return [[_cell(row[j]) for j in kept] for row in rows]

    def to_text(self) -> str:
        r"""
        Return the table as aligned text, which is also a Markdown table.

        EXAMPLES::

            sage: from sage_conformal import survey
            sage: print(survey("rank", ["A3"]).to_text())
            | type | degrees | certified rank |
            |------|---------|----------------|
            | A3   | 2 3 4   | 3              |
        """
        rows = [[cell.replace("|", r"\|") for cell in row] for row in self._cells()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in rows]
        lines.insert(1, "|" + "|".join("-" * (width + 2) for width in widths) + "|")
        return "\n".join(lines)

    _repr_ = to_text

    def to_latex(self) -> str:
        r"""
        Return the table as a LaTeX ``tabular``, with every cell as text.

        EXAMPLES::

            sage: from sage_conformal import survey
            sage: print(survey("rank", ["A3"]).to_latex())
            \begin{tabular}{lll}
            type & degrees & certified rank \\ \hline
            A3 & 2 3 4 & 3 \\
            \end{tabular}
        """
        rows = self._cells()
        lines = [
            " & ".join(cell.translate(str.maketrans(_LATEX_SPECIALS)) for cell in row) + r" \\"
            for row in rows
        ]
        lines[0] += r" \hline"
        return "\n".join([rf"\begin{{tabular}}{{{'l' * len(rows[0])}}}", *lines, r"\end{tabular}"])

    def _latex_(self) -> str:
        rows = self._cells()
        heading, *body = (" & ".join(map(latex_text, row)) + r" \\" for row in rows)
        return " ".join(
            [rf"\begin{{array}}{{{'l' * len(rows[0])}}}", heading, r"\hline", *body, r"\end{array}"]
        )

    def to_csv(self) -> str:
        r"""
        Return the table as CSV. A cell that a spreadsheet would run as a formula gets a leading
        ``'``.

        EXAMPLES::

            sage: from sage_conformal import survey
            sage: print(survey("rank", ["A3"]).to_csv())
            type,degrees,certified rank
            A3,2 3 4,3
        """
        text = io.StringIO()
        is_formula = re.compile(r"(?!-?[\d.]+$)[=+@-]").match
        rows = (["'" + cell if is_formula(cell) else cell for cell in row] for row in self._cells())
        csv.writer(text, lineterminator="\n").writerows(rows)
        return text.getvalue()

    def to_json(self) -> str:
        r"""
        Return the records as JSON.

        EXAMPLES::

            sage: import json
            sage: from sage_conformal import survey
            sage: json.loads(survey("rank", ["A3"]).to_json())["records"][0]["status"]
            'ok'
        """
        return json.dumps({"format": FORMAT, **self._stored()}, indent=1)


def _cell(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} = {_cell(entry)}" for name, entry in value.items())
    if isinstance(value, list):
        entries = [_cell(entry) for entry in value]
        return ("; " if any(" " in entry for entry in entries) else " ").join(entries)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else " ".join(str(value).split())
