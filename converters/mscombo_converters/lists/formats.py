"""Ways to read a list that are only taken when asked for."""

import mscombo
from mscombo_converters.common.reading import later

DINOSAUR_MINUTES = mscombo.Format(
    name="dinosaur-minutes",
    summary="The features.tsv of Dinosaur or biosaur2, with times in minutes",
    holds=("list",),
    read=later("lists._dinosaur:read_features", rules="dinosaur"),
)
DINOSAUR_SECONDS = mscombo.Format(
    name="dinosaur-seconds",
    summary="The features.tsv of Dinosaur or biosaur2, with times in seconds",
    holds=("list",),
    read=later("lists._dinosaur:read_features", rules="dinosaur-seconds"),
)
