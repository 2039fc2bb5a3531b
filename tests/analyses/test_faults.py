import pytest
from pydantic import ValidationError

from riada.analyses.regional_fit.request import RegionalFitRequest
from riada.core.faults import faults_of


def test_of_very_many_faults_only_the_first_are_kept():
    flows = [1] * 3 + [-1] * 500
    sites = [{"id": str(n), "record": {"observations": flows[:10] if n == 0 else flows}} for n in range(50)]  # fmt: skip
    with pytest.raises(ValidationError) as refusal:
        RegionalFitRequest(sites=sites)
    assert refusal.value.error_count() < 40
    fields = [fault.field for fault in faults_of(refusal.value.errors(), {"sites": sites})]
    first = [(0, n) for n in range(3, 10)] + [(1, n) for n in range(3, 16)]
    assert fields == [f"sites.{site}.record.observations.{n}" for site, n in first]
