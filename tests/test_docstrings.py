"""The public docstrings explain every argument, field and result, and their examples work."""

import ast
import dataclasses
import doctest
import functools
import inspect
import re
import textwrap

import pandas as pd
import pytest

import mscombo
from tests.test_public_surface import fields, is_ours, members, public

WITH_EXAMPLES = """read_study read_run read_matrix write detect align process run benchmark
recommend spike simulate score qc differential_expression FeatureMatrix""".split()  # noqa: SIM905


def documented():
    """The public classes, functions and methods by name. A property's one line is its result."""
    found = {name: value for name, value in public().items() if is_ours(value)}
    for name, cls in list(found.items()):
        for member, function in members(cls) if inspect.isclass(cls) else ():
            declared = inspect.getattr_static(cls, member)
            if not isinstance(declared, property | functools.cached_property):
                found[f"{name}.{member}"] = function
    return found


def section(value, title):
    found = re.search(rf"(?m)^{title}:\n((?: .*\n?)+)", inspect.cleandoc(value.__doc__ or ""))
    return found[1] if found else ""


def explained(value, title):
    return set(re.findall(r"(?m)^    \**(\w+): \S", section(value, title)))


def raises_by_itself(function):
    (definition,) = ast.parse(textwrap.dedent(inspect.getsource(function))).body
    own = (each for each in definition.body if not isinstance(each, ast.FunctionDef))
    return any(isinstance(node, ast.Raise) for each in own for node in ast.walk(each))


def omissions(value):
    if inspect.isclass(value):
        wanted = set(fields(value))
        given = set().union(*(explained(base, "Attributes") for base in value.__mro__))
        check = vars(value).get("__post_init__")
    else:
        signature, check = inspect.signature(value), value
        wanted, given = set(signature.parameters) - {"self", "cls"}, explained(value, "Args")
        yield from (f"unknown {name}" for name in sorted(given - wanted))
        if signature.return_annotation is not None and not section(value, "Returns"):
            yield "Returns"
    yield from sorted(wanted - given)
    if check and raises_by_itself(check) and not section(value, "Raises"):
        yield "Raises"


def test_every_argument_field_result_and_error_is_explained():
    found = {name: list(omissions(value)) for name, value in documented().items()}
    assert {name: left_out for name, left_out in found.items() if left_out} == {}


def test_omissions_are_noticed():
    def function(kept, forgotten) -> int:
        """Fail.

        Args:
            kept: It is explained.
            renamed: It is gone.
        """
        raise ValueError

    @dataclasses.dataclass
    class Record:
        """Nothing is said of its field."""

        size: int

    assert list(omissions(function)) == ["unknown renamed", "Returns", "forgotten", "Raises"]
    assert list(omissions(Record)) == ["size"]


@pytest.fixture(scope="module")
def example_folder(tmp_path_factory):
    """The files that docs/api.md says the examples assume."""
    folder = tmp_path_factory.mktemp("examples")
    study = mscombo.simulate(
        folder, levels=(1, 6), background_peptides=40, spiked_peptides=5, gradient=240
    )
    mscombo.write(mscombo.run(study, "native+native"), folder / "matrix.parquet")
    replicates = pd.DataFrame({"file": [each.file.name for each in study.injections]})
    mscombo.write_table(replicates.assign(group="QC"), folder / "replicates.tsv")
    return folder


EXAMPLES = [name for name, value in documented().items() if section(value, "Examples")]


def test_the_main_names_have_examples():
    assert set(WITH_EXAMPLES) <= set(EXAMPLES)


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example_works(name, example_folder, monkeypatch, without_figures):
    monkeypatch.chdir(example_folder)
    text = documented()[name].__doc__
    example = doctest.DocTestParser().get_doctest(text, {"mscombo": mscombo}, name, None, 0)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(example)
    assert attempted and not failed
