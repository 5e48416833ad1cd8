"""The parameters of a module: one declaration for validation, help, docs, tuning and forms."""

from collections.abc import Mapping
from typing import Any, TypeVar

import pydantic
from pydantic import BaseModel, ConfigDict

from mscombo.core.errors import InputError
from mscombo.core.wording import unknown_name


class Parameters(BaseModel):
    """The base of every module's parameters. Declare each field with `parameter`."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def parameter(
    default: Any,
    description: str,
    *,
    unit: str | None = None,
    ge: float | None = None,
    gt: float | None = None,
    le: float | None = None,
    tune: tuple[float, float] | None = None,
) -> Any:
    """Declare a field of a `Parameters` class.

    Args:
        default: The default value. None means that the value is taken from the data.
        description: A sentence for the help, the reference and the Galaxy form.
        unit: The unit of the value, such as `s` or `ppm`.
        ge: The lowest value that is allowed.
        gt: A bound that the value must exceed.
        le: The highest value that is allowed.
        tune: The range in which `tune` searches for a better value.

    Returns:
        A pydantic field, to be assigned to an annotated name in the class.
    """
    extra: dict[str, Any] = {"unit": unit, "tune": tune and list(tune)}
    return pydantic.Field(
        default, description=description, ge=ge, gt=gt, le=le, json_schema_extra=extra
    )


class ParameterInfo(BaseModel):
    """One parameter, as help texts and forms need it."""

    name: str
    type: str
    """`number`, `integer`, `boolean` or `string`."""
    default: Any
    description: str = ""
    unit: str | None = None
    minimum: float | None = None
    maximum: float | None = None
    choices: list[Any] | None = None
    tune: tuple[float, float] | None = None


def describe_parameters(model: type[Parameters]) -> list[ParameterInfo]:
    described = []
    for name, field in model.model_json_schema().get("properties", {}).items():
        schema = {**field.get("anyOf", [{}])[0], **field}
        described.append(
            ParameterInfo(
                name=name,
                type=schema.get("type", "string"),
                default=schema.get("default"),
                description=schema.get("description", ""),
                unit=schema.get("unit"),
                minimum=schema.get("minimum", schema.get("exclusiveMinimum")),
                maximum=schema.get("maximum"),
                choices=schema.get("enum"),
                tune=schema.get("tune"),
            )
        )
    return described


Model = TypeVar("Model", bound=Parameters)


def validated(model: type[Model], values: Mapping[str, Any], owner: str) -> Model:
    """Check a user's values, which may be text. `auto` asks for the value from the data."""
    for key in values:
        if key not in model.model_fields:
            raise InputError(f"{owner}: {unknown_name('parameter', key, model.model_fields)}")
    given = {
        key: value
        for key, value in values.items()
        if not (value == "auto" and model.model_fields[key].default is None)
    }
    try:
        return model.model_validate(given)
    except pydantic.ValidationError as error:
        first = error.errors()[0]
        setting = f"{first['loc'][0]}={first['input']}: " if first["loc"] else ""
        raise InputError(f"{owner}: {setting}{first['msg']}") from None
