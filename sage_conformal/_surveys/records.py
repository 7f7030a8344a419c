"""The files of a survey: one JSON record for each finished case."""

from __future__ import annotations

import hashlib
import json
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any
from uuid import uuid4

from .._stored import check_format
from .values import decoded, leaves, plain

Record = dict[str, Any]

#: The fields that every record has, and the further fields of format 2, with their types.
_REQUIRED: dict[str, Any] = {
    **dict.fromkeys(("computation", "type", "status", "message"), str),
    **dict.fromkeys(("options", "couplings", "values"), dict),
    "seconds": (int, float),
}
_OPTIONAL: dict[str, Any] = {
    **dict.fromkeys(("identity", "version", "stderr"), str),
    **dict.fromkeys(("objects", "inputs", "limits"), dict),
}
_STATUSES = ("ok", "failed", "timeout", "crashed")


class NotARecord(ValueError):
    """The file holds a whole table, as ``to_json`` writes it."""


def file_name(label: str, identity: str) -> str:
    return f"{re.sub('[^A-Za-z0-9]+', '', label)[:40]}-{identity[:16]}.json"


def read_record(path: Path) -> Record:
    try:
        if not path.is_file():
            raise ValueError("it is not a file")
        record = json.loads(path.read_bytes())
        if not isinstance(record, dict):
            raise ValueError("it holds no dictionary")
        if record.get("kind") != "survey":
            _check(record, path.name)
            return record
    except (ValueError, OSError, RecursionError) as error:
        raise ValueError(f"cannot read the survey record {path}: {error}") from None
    raise NotARecord(f"cannot read the survey record {path}: it holds a whole table")


def _check(record: Record, name: str) -> None:
    check_format(record.get("format"))
    for field, kind in (_REQUIRED | _OPTIONAL).items():
        if field in _REQUIRED and field not in record:
            raise ValueError(f"it lacks the field {field!r}")
        if field in record and not isinstance(record[field], kind):
            raise ValueError(f"its field {field!r} is {json.dumps(record[field])[:40]}")
    if record["status"] not in _STATUSES:
        raise ValueError(f"its status is none of {', '.join(_STATUSES)}")
    if record["format"] > 1:
        is_intact = record.pop("checksum", None) == _checksum(record)
    else:  # the name of the file is a digest of the case
        case = {field: record[field] for field in ("computation", "options", "type", "couplings")}
        is_intact = not re.fullmatch(r"\w*-[0-9a-f]{16}\.json", name) or name == file_name(
            record["type"], _digest(case)
        )
        plain(record)  # it must be shallow enough to print
    if not is_intact:
        raise ValueError("it was changed after it was written")


def _digest(data: Any) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


def _checksum(record: Record) -> str:
    """
    Return a digest of a record that shows whether it was edited.

    Spacing, the order of keys, writing 1 for 1.0, and fields that the user adds do not change it.
    """
    known = {field: record.get(field) for field in _REQUIRED | _OPTIONAL}
    return _digest(json.loads(json.dumps(known), parse_float=_canonical_number))[:32]


def _canonical_number(text: str) -> float:
    return int(number) if (number := float(text)).is_integer() else number


def write_record(path: Path, record: Record) -> None:
    """Write a record so that a reader finds either all of it or no file."""
    partial = path.with_name(f".{uuid4().hex}.partial")
    try:
        with partial.open("x") as file:
            json.dump({**record, "checksum": _checksum(record)}, file, indent=1, allow_nan=False)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # some file systems have no modes
            partial.chmod(path.parent.stat().st_mode & 0o666)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def check_writable(folder: Path) -> None:
    probe = folder / f".{uuid4().hex}.partial"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        cause = "it is a file" if folder.is_file() else error.strerror
        raise type(error)(f"cannot keep the survey's records in {folder}: {cause}") from None


def set_aside(path: Path) -> Path:
    """Rename a bad record to ``*.unreadable``, so that it is not read again."""
    names = (path.with_name(f"{path.name}.unreadable{n or ''}") for n in range(10**6))
    return path.rename(next(name for name in names if not name.exists()))


def with_objects(record: Mapping[str, Any]) -> Record:
    """Return a record in whose ``values`` this package's objects replace their text."""
    values = dict(record["values"])
    for name, tree in record.get("objects", {}).items():
        with suppress(Exception):  # the text stays, and Survey.column raises the cause
            if leaves(tree, "stored"):
                values[name] = plain(decoded(tree, values[name], False), keeps_objects=True)
    return {**record, "values": values}
