"""The flow that a river can never pass, as it is asked for."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from riada.analyses.schema import Positive, Schema, absent, refuse_unless

BasinArea = Annotated[
    Positive | None,
    Field(
        exclude_if=absent,
        description="The area of the basin, in km²; by default the station's. With a known unit, "
        "an average of families then stays under the envelope of the world's floods.",
    ),
]


class UpperLimit(Schema):
    """How to set the flow that an `ev4`, `ln4` or `tdf` curve can never pass."""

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
        None, description="For `francou_rodier`; by default 6, the world's envelope."
    )

    @model_validator(mode="after")
    def _own_fields(self) -> Self:
        for name, owner in (
            ("value", "fixed"),
            ("area_km2", "francou_rodier"),
            ("k", "francou_rodier"),
        ):
            if getattr(self, name) is not None:
                refuse_unless(self.method == owner, name, f"{name} goes with method {owner}.")
            elif name != "k":
                refuse_unless(
                    self.method != owner, name, f"Method {owner} needs {name}.", "missing_field"
                )
        return self
