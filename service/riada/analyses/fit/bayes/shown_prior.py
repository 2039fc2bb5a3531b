"""The prior that was used, written out."""

from collections.abc import Iterator

from riada.analyses.fit.bayes.member import Member
from riada.analyses.fit.prior import PriorOptions, PriorTerm, PriorUsed
from riada.core.phrases import figure, listed
from riada.core.schema import finite
from riada.frequency.bayes.forms import NO_SECOND_COMPONENT


def prior_of_family(member: Member) -> PriorUsed:
    asked = member.problem.options.prior or PriorOptions()
    if asked.region:
        return prior_of_average(asked)
    terms = [*_base_terms(member), *requested_terms(asked)]
    lacking = member.problem.model.family.nested is not None and member.prior.allows_one_component
    more = [f"a {NO_SECOND_COMPONENT:.0%} chance of no second component"] * lacking
    return PriorUsed(
        base=asked.base,
        terms=terms,
        no_second_component=NO_SECOND_COMPONENT if lacking else None,
        summary=_sentence(terms, more),
    )


def prior_of_average(asked: PriorOptions) -> PriorUsed:
    terms = requested_terms(asked)
    if region := asked.region:
        names = list(dict.fromkeys(column.name for column in region.regressors))
        given = f", given {listed(names)}" if names else ""
        summary = _sentence(terms, [f"what a region learned from {region.sites:,} sites{given}"])
        return PriorUsed(base="region", terms=terms, summary=summary)
    summary = _sentence(terms, [f"the {asked.base} prior of each family"])
    return PriorUsed(base=asked.base, terms=terms, summary=summary)


def requested_terms(asked: PriorOptions) -> list[PriorTerm]:
    """Those on parameters, then those on floods."""
    floods = [(f"the {figure(own.return_period)}-year flood", own) for own in asked.quantiles]
    return [
        PriorTerm(quantity=name, distribution="normal", source="request", mean=own.mean, sd=own.sd)
        for name, own in (*asked.parameters.items(), *floods)
    ]


def _base_terms(member: Member) -> Iterator[PriorTerm]:
    chart, model = member.chart, member.problem.model
    replaced = member.prior.replaced(model)
    flat = {chart.first: "location", chart.first + 1: "ln(scale)"}
    flat |= dict(enumerate(model.trend.names, start=model.family.size))
    for index in (index for index in range(model.size) if index not in replaced):
        if index < chart.first:
            yield _flat("zero_probability", 0.0, 1.0)
        elif index in flat:
            yield _flat(flat[index])
        elif (shape := chart.shapes.get(index)) and member.prior.flat:
            yield _flat(shape.coordinate_name or shape.name, *shape.bounds)
        elif shape:
            lower, upper = map(finite, shape.range)
            yield PriorTerm(
                quantity=shape.name, distribution="normal", source="base",
                mean=shape.mean, sd=shape.sd, lower=lower, upper=upper,
            )  # fmt: skip


def _flat(quantity: str, lower: float | None = None, upper: float | None = None) -> PriorTerm:
    return PriorTerm(
        quantity=quantity, distribution="flat", source="base", lower=lower, upper=upper
    )


def _sentence(terms: list[PriorTerm], more: list[str]) -> str:
    flat = [term.quantity for term in terms if term.distribution == "flat"]
    parts = [f"flat in {listed(flat, 30)}"] if flat else []
    parts += [
        f"normal in {term.quantity}, {figure(term.mean)} ± {figure(term.sd)}"
        for term in terms
        if term.mean is not None and term.sd is not None
    ]
    text = "; ".join(parts + more)
    return f"{text[0].upper()}{text[1:]}."
