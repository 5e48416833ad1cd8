"""Other programs' tables that a rule file in schemas/rules describes in full."""

import dataclasses
import logging

import mscombo
from mscombo_converters.common.reading import later

_READERS = {"dinosaur": later("lists._dinosaur:read_features")}


def rule_formats() -> list[mscombo.Format]:
    """A format for each built-in rule file that says what its tables hold."""
    formats = []
    for name in mscombo.Rules.built_in():
        try:
            rules = mscombo.Rules.load(name)
        except mscombo.InputError as error:  # It must not take the other formats with it.
            logging.getLogger("mscombo").warning(f"a rule file is left out: {error}")
            continue
        if rules.holds:
            plain = rules.format
            formats.append(dataclasses.replace(plain, read=_READERS.get(name, plain.read)))
    return formats
