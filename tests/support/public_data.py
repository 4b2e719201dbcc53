"""Public benchmark files, which are not part of the project. Tests on them skip without them."""

import csv
import json
import os
from pathlib import Path

import pytest

from tests.support.paths import ROOT

DATA = Path(os.environ.get("SHARPKNAP_DATA", ROOT.parent / "shared" / "data"))
PRESENT = (DATA / "counts.tsv").exists()

needs_public_data = pytest.mark.skipif(not PRESENT, reason="set SHARPKNAP_DATA to the public files")


def reference_counts():
    """Rows of (file, instance, count), with the file relative to DATA."""
    if not PRESENT:
        return []
    with (DATA / "counts.tsv").open(encoding="utf-8") as table:
        rows = csv.DictReader(table, delimiter="\t")
        return [(row["file"], int(row["instance"]), int(row["count"])) for row in rows]


def published_counts():
    """Objects with a name, a problem as JSON, and the count that somebody published."""
    return json.loads((DATA / "published.json").read_text(encoding="utf-8")) if PRESENT else []
