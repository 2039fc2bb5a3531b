"""The families on offer."""

from riada.analyses.fitting.request import methods_of
from riada.analyses.schema import Schema
from riada.frequency.distributions import FAMILIES


class Distribution(Schema):
    name: str
    title: str
    formula: str
    parameters: list[str]
    methods: list[str]
    bounded: bool
    takes_covariates: bool


def distributions() -> list[Distribution]:
    return [
        Distribution(
            name=family.name,
            title=family.title,
            formula=family.formula,
            parameters=list(family.parameter_names),
            methods=[*methods_of(family), "given"],
            bounded=bool(family.held),
            takes_covariates=family.takes_covariates,
        )
        for family in FAMILIES.values()
    ]
