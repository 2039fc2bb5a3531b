import hashlib
import json

from riada.records.hashing import record_hash
from riada.records.record import Record


def test_a_record_has_the_hash_of_what_it_says_as_in_stored_databases():
    said = {"observations": [{"year": 0, "value": 3.0}, 0.1], "units": "m³/s"}
    text = json.dumps(said, sort_keys=True)
    assert record_hash(Record(**said)) == hashlib.sha256(text.encode()).hexdigest()[:32]


def test_defaults_spelling_cautions_and_left_out_floods_do_not_change_the_hash():
    spelled = {
        "observations": [{"value": 3, "year": 1950.0, "type": "exact", "note": None}],
        "periods": [],
        "cautions": [{"code": "doubt", "message": "Check it."}],
        "left_out": [{"year": 1951, "value": 9}],
    }
    plain = Record(observations=[{"year": 1950, "value": 3.0}])
    assert record_hash(Record(**spelled)) == record_hash(plain)
    coded = Record(observations=[{"year": 1950, "value": 3.0, "codes": ["6"]}])
    assert record_hash(coded) != record_hash(plain)
