"""The results of a survey as a table."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from warnings import warn

from sage.structure.sage_object import SageObject

from .._algebra.kernel.names import latex_text
from .._runtime.completion import completions
from .._stored import FORMAT, Stored
from .cases import grid
from .records import NotARecord, Record, read_record, with_objects
from .values import RESULT, decoded, plain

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
#: The pattern of a negative number, such as -1/2, -1e-05 or -2*sqrt(3) + I. A spreadsheet may
#: safely compute such a cell, so it is not escaped.
_FACTOR = r"(?:sqrt\()?\(*(?:\d+(?:\.\d*)?(?:[eE][-+]?\d+)?|\.\d+|I|pi)\)*"
_NEGATIVE_NUMBER = re.compile(
    rf"-(?:inf|Infinity|{_FACTOR}(?:(?:[*/^]| [-+] )(?:\(?-)?{_FACTOR})*)"
)


class Survey(Stored, SageObject):
    r"""
    The table that :func:`survey` returns.

    Each of its ``records`` is a dictionary with the ``"type"`` and ``"couplings"`` of a
    case, its ``"status"`` (``"ok"``, ``"failed"``, ``"timeout"`` or ``"crashed"``), and its
    ``"values"`` or a ``"message"``. Those values are JSON data, with text for what JSON lacks, or
    objects of this package; :meth:`column` gives them as they were returned. Two tables are equal
    if their rows are, however long they took.

    EXAMPLES::

        sage: from sage_conformal import survey
        sage: table = survey("rank", ["B2"])  # long time
        sage: table.records[0]["values"]  # long time
        {'certified rank': 1, 'degrees': [2, 4]}
    """

    def __init__(self, records: Iterable[Record]) -> None:
        self.records = list(records)

    @classmethod
    def from_directory(cls, directory: str | Path) -> Survey:
        r"""
        Return all the records that surveys have written to a directory.

        A file that is damaged or edited is named in a warning, and left out.

        EXAMPLES::

            sage: from sage_conformal import Survey, survey
            sage: folder = tmp_dir()
            sage: table = survey("rank", ["G2"], directory=folder)  # long time
            sage: table == Survey.from_directory(folder)  # long time
            True
        """
        if not Path(directory).is_dir():
            raise ValueError(f"{directory} is not a directory")
        records, errors = [], []
        for path in sorted(Path(directory).glob("*.json")):
            try:
                records.append(with_objects(read_record(path)))
            except NotARecord:
                continue
            except ValueError as error:
                errors.append(error)
        if errors and not records:
            raise ValueError("; ".join(map(str, errors)))
        for problem in errors:
            warn(f"{problem}; it is left out of the table", stacklevel=3)
        return cls(records)

    @staticmethod
    def grid(systems: Any, /, **values: Any) -> list[tuple[Any, dict[str, Any]]]:
        r"""
        Return the cases of a survey for one system or a list of them, with each combination of
        the values of some parameters.

        EXAMPLES::

            sage: from sage_conformal import Survey
            sage: Survey.grid(["A3", "B3"], g=[0, 1/2])
            [('A3', {'g': 0}), ('A3', {'g': 1/2}), ('B3', {'g': 0}), ('B3', {'g': 1/2})]
        """
        return grid(systems, values)

    def column(self, name: str = RESULT) -> list[Any]:
        r"""
        Return one of the values for each case, as it was returned; ``None`` where there is none.

        A function that returns no dictionary fills the column ``"result"``. The fields ``"type"``,
        ``"couplings"`` and ``"status"`` are columns too. What is neither a rational number nor an
        object of this package is kept as a pickle, so ask only for records that you trust.

        EXAMPLES::

            sage: from sage_conformal import survey
            sage: series_of = lambda M: M.spherical().hilbert_series()
            sage: table = survey(series_of, ["A2", "B2"])  # long time
            sage: [series.denominator().degree() for series in table.column()]  # long time
            [2, 2]
        """
        names = self._names()
        if name not in names and name in ("type", "couplings", "status", "message", "seconds"):
            return [record[name] for record in self.records]
        if names and name not in names:
            raise ValueError(f"there is no column {name!r}; the columns are {', '.join(names)}")
        return [
            decoded(objects[name])
            if name in (objects := record.get("objects", {}))
            else record["values"].get(name)
            for record in self.records
        ]

    def _stored(self) -> dict[str, Any]:
        return {"kind": "survey", "records": plain(self.records)}

    def __dir__(self) -> list[str]:
        return completions(self, list(object.__dir__(self)), {"records", "save"})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Survey) and self._rows() == other._rows()

    def _rows(self) -> list[list[Any]]:
        """
        Return the fields by which two tables are compared.

        An object of this package is compared as itself, and any other object by its text.
        """
        fields = ("computation", "options", "type", "couplings", "status", "values", "message")
        return [[record.get(field) for field in fields] for record in self.records]

    def _names(self) -> list[str]:
        return list(dict.fromkeys(name for record in self.records for name in record["values"]))

    def __len__(self) -> int:
        return len(self.records)

    def _origins(self) -> list[str]:
        """Return the fields that tell records of the same case apart, as a directory may need."""
        fields = ("computation", "options", "version")
        return [
            field
            for field in fields
            if len({_cell([r["type"], r["couplings"], r.get(field)]) for r in self.records})
            > len({_cell([r["type"], r["couplings"], None]) for r in self.records})
        ]

    def _cells(self) -> list[list[str]]:
        """Return the heading and the rows. A column that would be empty is left out."""
        names, origins = self._names(), self._origins()
        rows = [["type", "couplings", *names, *origins, "problem"]]
        for record in self.records:
            problem = "" if record["status"] == "ok" else f"{record['status']}: {record['message']}"
            values = [record["type"], record["couplings"], *map(record["values"].get, names)]
            rows.append([_cell(value) for value in (*values, *map(record.get, origins), problem)])
        kept = [j for j in range(len(rows[0])) if j == 0 or any(row[j] for row in rows[1:])]
        return [[_cell(row[j]) for j in kept] for row in rows]

    def to_text(self) -> str:
        r"""
        Return the table as aligned text, which is also a Markdown table.

        EXAMPLES::

            sage: from sage_conformal import survey
            sage: print(survey("rank", ["A3"]).to_text())  # long time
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
            sage: print(survey("rank", ["A3"]).to_latex())  # long time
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
        ``'``, unless it is a negative number.

        EXAMPLES::

            sage: from sage_conformal import survey
            sage: print(survey("rank", ["A3"]).to_csv())  # long time
            type,degrees,certified rank
            A3,2 3 4,3
        """
        text = io.StringIO()
        rows = (map(_inert, row) for row in self._cells())
        csv.writer(text, lineterminator="\n").writerows(rows)
        return text.getvalue()

    def to_json(self) -> str:
        r"""
        Return the records as JSON.

        EXAMPLES::

            sage: import json
            sage: from sage_conformal import survey
            sage: json.loads(survey("rank", ["A3"]).to_json())["records"][0]["status"]  # long time
            'ok'
        """
        return json.dumps({"format": FORMAT, **self._stored()}, indent=1, allow_nan=False)


def _inert(cell: str) -> str:
    """Return a CSV cell, with a leading ``'`` if a spreadsheet would run it as a formula."""
    is_formula = cell.startswith(tuple("=+@-")) and not _NEGATIVE_NUMBER.fullmatch(cell)
    return "'" + cell if is_formula else cell


def _cell(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} = {_cell(entry)}" for name, entry in value.items())
    if type(value) is list:
        entries = [_cell(entry) for entry in value]
        return ("; " if any(" " in entry for entry in entries) else " ").join(entries)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else " ".join(str(value).split())
