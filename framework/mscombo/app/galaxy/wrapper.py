"""From the description of a tool to its XML."""

import copy
from collections.abc import Iterator, Mapping
from typing import Any

from lxml import etree

from mscombo._version import __version__
from mscombo.app.galaxy.citations import citations
from mscombo.app.galaxy.examples import EXAMPLES
from mscombo.app.galaxy.fields import xml_of
from mscombo.app.galaxy.job import RESULTS
from mscombo.app.galaxy.markup import MACRO, Element, element
from mscombo.app.galaxy.outputs import REPORT, File
from mscombo.app.galaxy.tool import Example, Tool

VERSION_SUFFIX = 0
"""Raise it when a wrapper changes between two releases of mscombo."""

_PROFILE = "25.0"
_TOPICS = ("topic_0121", "topic_3172")  # Proteomics and metabolomics, in the EDAM ontology.
_DATATYPE_BY_ENDING = {".mzML.gz": "mzml", ".tsv": "tabular", ".toml": "toml", ".xml": "xml"}


def wrapper(tool: Tool, help: str) -> Element:
    inputs = element("inputs", *xml_of(tool.fields))
    outputs = element("outputs", *(each.declaration() for each in tool.outputs))
    form = element("inputs", name="form", data_style="staging_path_and_source_path")
    package = element("requirement", type="package", version="@TOOL_VERSION@", text="mscombo")
    topics = [element("edam_topic", text=topic) for topic in _TOPICS]
    return element(
        "tool",
        element("description", text=tool.description),
        element("macros", element("import", text="macros.xml")),
        element("edam_topics", *topics, macro="topics"),
        element("requirements", package, macro="requirements"),
        element("version_command", text="mscombo --version", macro="version"),
        element("command", detect_errors="exit_code", text=etree.CDATA(_command(tool))),
        element("configfiles", form, macro="form"),
        inputs,
        outputs,
        element("tests", *(_test(each, inputs, outputs) for each in EXAMPLES[tool.command])),
        element("help", format="markdown", text=etree.CDATA(f"\n{help}\n")),
        element("citations", *citations(tool.kinds)),
        id=f"mscombo_{tool.command}",
        name=f"mscombo {tool.command}",
        version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@",
        profile="@PROFILE@",
        license="MIT",
    )


def extract_macros(wrappers: list[Element]) -> Element:
    """Move what the wrappers share to one element, and leave references in its place."""
    shared: dict[str, Element] = {}
    for root in wrappers:
        for marked in reversed(root.findall(f".//*[@{MACRO}]")):  # The inner ones first.
            name = marked.attrib.pop(MACRO)
            macro = element("xml", copy.deepcopy(marked), name=name)
            # A section stays in its wrapper if the command has added an option to it.
            if etree.tostring(shared.setdefault(name, macro)) == etree.tostring(macro):
                marked.getparent().replace(marked, element("expand", macro=name))
    tokens = {"TOOL_VERSION": __version__, "VERSION_SUFFIX": VERSION_SUFFIX, "PROFILE": _PROFILE}
    return element(
        "macros",
        *(element("token", name=f"@{name}@", text=str(value)) for name, value in tokens.items()),
        *(shared[name] for name in sorted(shared)),
    )


def _command(tool: Tool) -> str:
    command = f"mscombo galaxy job {tool.command} '$form' --slots \"\\${{GALAXY_SLOTS:-1}}\""
    if any(each.name == REPORT for each in tool.outputs):
        command += f" --report-files '${REPORT}.extra_files_path'"
    for each in tool.outputs:
        # An optional page has a folder of its own, with the files that it links to.
        if isinstance(each, File) and each.datatype == "html" and each.needs:
            folder = (RESULTS / each.file).parent.as_posix()
            copying = f"&& cp -R {folder}/. '${each.name}.extra_files_path'"
            command += f"\n#if ${each.needs}\n{copying}\n#end if\n"
    return command


def _test(example: Example, inputs: Element, outputs: Element) -> Element:
    given = _values(example.values, inputs)
    if example.error:
        message = element("assert_stderr", element("has_text_matching", expression=example.error))
        return element("test", *given, message, expect_exit_code=2, expect_failure=True)
    checks = []
    for name, expected in example.expected.items():
        if isinstance(expected, str):
            found = element("assert_contents", element("has_text_matching", expression=expected))
            checks.append(element("output", found, name=name, ftype=example.datatypes.get(name)))
        else:
            filled = element("assert_contents", element("has_size", min=100))
            members = [element("element", copy.deepcopy(filled), name=each) for each in expected]
            checks.append(element("output_collection", *members, name=name, type="list"))
    return element("test", *given, *checks, expect_num_outputs=len(outputs))


def _values(values: Mapping[str, Any], form: Element) -> Iterator[Element]:
    """The values of a test, nested as the form nests its fields."""
    fields = {each.get("name"): each for each in form}
    if form.tag == "conditional":
        (case,) = form.xpath("when[@value=$chosen]", chosen=values[form[0].get("name")])
        fields |= {each.get("name"): each for each in case}
    for name, value in values.items():
        field = fields[name]
        if field.tag != "param":
            for each in value if field.tag == "repeat" else [value]:
                yield element(field.tag, *_values(each, field), name=name)
        elif field.get("type") == "data_collection":
            members = [
                element("element", name=identifier, value=file, ftype=_datatype(file))
                for identifier, file in value.items()
            ]
            yield element("param", element("collection", *members, type="list"), name=name)
        else:
            datatype = _datatype(value) if field.get("type") == "data" else None
            yield element("param", name=name, value=value, ftype=datatype)


def _datatype(file: str) -> str:
    return next(each for ending, each in _DATATYPE_BY_ENDING.items() if file.endswith(ending))
