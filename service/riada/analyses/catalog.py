"""The families on offer."""

from riada.analyses.schema import Schema
from riada.frequency.distributions import FAMILIES


class Distribution(Schema):
    name: str
    title: str
    formula: str
    parameters: list[str]
    methods: list[str]


def distributions() -> list[Distribution]:
    return [
        Distribution(
            name=family.name,
            title=family.title,
            formula=family.formula,
            parameters=list(family.parameter_names),
            methods=["ml", "given"],
        )
        for family in FAMILIES.values()
    ]
