"""The files of a survey: one JSON record for each finished case."""

from __future__ import annotations

import hashlib
import json
import os
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .._stored import check_format

Record = dict[str, Any]

_FIELDS = ("computation", "options", "type", "couplings", "status", "values", "message", "seconds")


def record_path(directory: Path, case: Mapping[str, Any]) -> Path:
    digest = hashlib.sha256(json.dumps(case, sort_keys=True).encode()).hexdigest()[:16]
    return directory / f"{re.sub('[^A-Za-z0-9]+', '', case['type'])[:40]}-{digest}.json"


def read_record(path: Path) -> Record:
    try:
        record = json.loads(path.read_text(encoding="utf-8-sig"))
        check_format(record.get("format"))
        if missing := [field for field in _FIELDS if field not in record]:
            raise ValueError(f"it lacks the field {missing[0]!r}")
    except (ValueError, AttributeError) as error:
        raise ValueError(f"cannot read the survey record {path}: {error}") from None
    return record


def write_record(path: Path, record: Record) -> None:
    """Write a record so that a reader finds either all of it or no file."""
    with tempfile.NamedTemporaryFile("w", dir=path.parent, suffix=".partial", delete=False) as file:
        json.dump(record, file, indent=1)
        file.flush()
        os.fsync(file.fileno())
    os.chmod(file.name, path.parent.stat().st_mode & 0o666)
    os.replace(file.name, path)
