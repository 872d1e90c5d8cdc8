"""What a map shows beneath a plan. It changes no rule, and so no front."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from pareto_wsn.problem.record import Coordinate, Floor, Name, Record

_EMBEDDED_IMAGE = re.compile(r"data:image/(png|jpeg|gif|webp|svg\+xml);base64,[A-Za-z0-9+/]+=*")


def _ordered(extent: tuple[float, ...]) -> tuple[float, ...]:
    if not (extent[0] < extent[2] and extent[1] < extent[3]):
        raise ValueError("is [left, bottom, right, top], with left < right and bottom < top")
    return extent


Extent = Annotated[tuple[Coordinate, Coordinate, Coordinate, Coordinate], AfterValidator(_ordered)]
Line = Annotated[tuple[tuple[Coordinate, Coordinate], ...], Field(min_length=2)]


class Background(Record):
    """An image over its `extent` (left, bottom, right, top), or `lines`, in the instance's x and y.

    With no `floor` it lies under all of them. `credit` is printed under the map.
    """

    image: str | None = Field(default=None, repr=False)
    extent: Extent | None = None
    lines: tuple[Line, ...] | None = Field(default=None, repr=False)
    floor: Floor | None = None
    credit: Name | None = None

    @field_validator("image")
    @classmethod
    def _embedded(cls, image: str | None) -> str | None:
        """An address would make a page, or a saved chart, load something from outside."""
        if image is not None and not _EMBEDDED_IMAGE.fullmatch(image):
            raise ValueError('is not an embedded image; name its file instead: file = "plan.png"')
        return image

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.image is None) == (self.lines is None):
            raise ValueError("give either an image or lines")
        if (self.image is None) != (self.extent is None):
            raise ValueError("an image, and only an image, has an extent = [left, bottom, right, top]")
        return self


def _listed(given: Any) -> Any:
    return [given] if isinstance(given, Mapping | Background) else given


Backgrounds = Annotated[tuple[Background, ...], BeforeValidator(_listed)]
