"""Giving a module the attributes that it has asked for.

`schemas/rules/mscombo.xml` derives those that a list lacks. An attribute that no list had does not
reach the matrix.
"""

import dataclasses

from mscombo.core.errors import UnsuitableDataError
from mscombo.core.model.feature_list import FeatureList
from mscombo.files.rules.resolution import own_attributes
from mscombo.plugins.module import Module


def with_attributes(features: FeatureList, module: Module) -> FeatureList:
    """The list with those of the module's attributes that follow by rule from its own."""
    names = (*module.attributes, *module.optional_attributes)
    if not names:
        return features
    resolver = own_attributes(features.features)
    values = {name: resolver.get(name) for name in names}
    for name in module.attributes:
        if values[name] is None:
            raise UnsuitableDataError(
                f"{module} needs the attribute {name!r}, which the features of {features.run} "
                "do not have and no conversion rule derives from theirs"
            )
    derived = {name: values[name] for name in names if name in resolver.derived}
    if not derived and not resolver.units:
        return features
    return dataclasses.replace(
        features,
        features=features.features.assign(**derived),
        units={**resolver.units, **features.units},
    )
