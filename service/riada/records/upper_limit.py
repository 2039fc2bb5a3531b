"""The flow that a river can never pass."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from riada.core.errors import AnalysisError
from riada.core.schema import Positive, Schema, absent, optional, refuse_unless
from riada.core.units import in_cubic_metres
from riada.core.wording import Text, say
from riada.frequency.estimation.upper_limit import francou_rodier

USUAL_K = 6.0
GIVE_A_PMF = "Give a probable maximum flood" + Text(
    ': upper_limit {"method": "fixed", "value": ...}.',
    command=" with --upper-limit.",
    plain=" as the upper limit.",
)

BasinArea = Annotated[
    Positive | None,
    Field(
        exclude_if=absent,
        description="The area of the basin, in km²; by default the station's. With a known unit, "
        "an average of families then stays under the envelope of the world's floods.",
    ),
]


def area_for_envelope(descriptors: Mapping[str, float], units: str | None) -> float | None:
    """A basin's, if the world's envelope can be applied to flows in these units."""
    area = descriptors.get("area_km2", 0.0)
    return area if area > 0 and in_cubic_metres(units) else None


class UpperLimit(Schema):
    """How to set the flow that a curve can never pass."""

    method: Literal["fixed", "francou_rodier", "max_observed", "ml", "generic_equation"] = Field(
        description="`fixed` takes `value`, and `francou_rodier` an envelope of floods by basin "
        "area. From the record: `max_observed` is just above its largest flood, `ml` is the most "
        "likely, and `generic_equation` makes its largest flood the expected one."
    )
    value: Positive | None = Field(
        None, description="For `fixed`: a probable maximum flood, in the record's unit."
    )
    area_km2: Positive | None = Field(
        None, description="For `francou_rodier`: the area of the basin, in km²."
    )
    k: Annotated[float, Field(strict=True, ge=0, lt=10)] | None = Field(
        None, description="For `francou_rodier`; by default 6, which few floods have passed."
    )
    sd: Positive | None = optional(
        "For `bayes`: the standard deviation of a `fixed` or `francou_rodier` limit that is "
        "uncertain, in the record's unit."
    )

    @property
    def is_physical(self) -> bool:
        """If not, it is taken from the record."""
        return self.method in ("fixed", "francou_rodier")

    def flow(self, units: str | None) -> float:
        """Of one that `is_physical`."""
        if self.value:
            return self.value
        if (unit := in_cubic_metres(units or "m3/s")) is None:
            message = (
                f"The Francou-Rodier envelope is in m3/s, and cannot be converted to {units!r}. "
                "Use a known unit, such as m3/s or cfs. Or: "
            ) + GIVE_A_PMF
            raise AnalysisError("unknown_units", message, "record.units")
        return francou_rodier(self.area_km2 or 0.0, USUAL_K if self.k is None else self.k) / unit

    @model_validator(mode="after")
    def _own_fields(self) -> Self:
        owners = {"value": "fixed", "area_km2": "francou_rodier", "k": "francou_rodier"}
        for name, owner in owners.items():
            if getattr(self, name) is not None:
                message = say("{name:title} goes with {owner:title}.", name=name, owner=owner)
                refuse_unless(self.method == owner, name, message)
            elif name != "k":
                message = say(
                    "A limit by {owner:title} needs {name:title}.", name=name, owner=owner
                )
                refuse_unless(self.method != owner, name, message, "missing_field")
        message = say("sd goes with {#fixed} or {#francou_rodier}.")
        refuse_unless(self.is_physical or not self.sd, "sd", message)
        return self


class LimitUsed(Schema):
    """The flow at which the curves of a Bayesian fit are cut."""

    source: Literal["request", "envelope"] = Field(
        description="`envelope` is that of the world's floods, for this basin's area."
    )
    value: float = Field(description="In the record's unit. If it is uncertain, its mean.")
    sd: float | None = optional("Its standard deviation, if it is uncertain.")


UsedLimit = Annotated[
    LimitUsed | None,
    Field(exclude_if=absent, description="In a Bayesian fit: the flow that no curve passes."),
]
