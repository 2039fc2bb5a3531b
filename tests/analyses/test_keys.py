import hashlib
import json

import numpy as np
import pytest

from riada.records.hashing import record_hash
from riada.records.record import Record
from tests.support.rivers import RIVERS


@pytest.mark.parametrize(
    "record",
    [
        {"observations": [3, 0.1, 1e17, 1e-7, np.float64(2.5)], "units": "m³/s"},
        {"observations": [{"year": -5, "value": 3}, {"year": 7, "value": np.float64(1e16)}, 2.0]},
        {"observations": [{"year": 0, "value": 3}]},
        {"observations": [{"value": 3}]},
        {"observations": [{"year": 1, "value": 3, "note": "Júcar", "population": "rain"}]},
        {"observations": [{"type": "upper_bound", "year": 1, "upper": 3}]},
        {"peaks": {"threshold": 1, "years": 2, "floods": [{"value": 3}]}},
        *RIVERS.values(),
    ],
)
def test_a_record_has_the_hash_of_its_sorted_json_as_in_stored_databases(record):
    record = Record.model_validate(record)
    text = json.dumps(json.loads(record.model_dump_json()), sort_keys=True)
    assert record_hash(record) == hashlib.sha256(text.encode()).hexdigest()[:32]
