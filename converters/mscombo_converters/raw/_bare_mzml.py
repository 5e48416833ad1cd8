"""An mzML as small ASCII documents that hold only what a run is made from.

OpenMS refuses a file for any metadata that it cannot convert, and on Windows it opens no path
that is not ASCII. These documents have no such metadata, and need no path.
"""

from collections.abc import Iterator
from typing import IO, Any
from xml.sax.saxutils import escape, quoteattr

from mscombo_converters.raw._scan import number
from mscombo_converters.raw._xml_parsing import elements

_DOCUMENT_BYTES = 1 << 19
_CHILDREN = {
    "spectrum": ("scanList", "precursorList", "binaryDataArrayList"),
    "scanList": ("scan",),
    "scan": ("scanWindowList",),
    "scanWindowList": ("scanWindow",),
    "precursorList": ("precursor",),
    "precursor": ("activation",),
    "binaryDataArrayList": ("binaryDataArray",),
    "binaryDataArray": ("binary",),
}
_LEVEL, _FILTER = "MS:1000511", "MS:1000512"
_USED_NUMBERS = {
    _LEVEL,
    *("MS:1000016", "MS:1000826"),  # times
    *("MS:1000500", "MS:1000501"),  # the scan window
    *("MS:1000045", "MS:1000138", "MS:1000509"),  # energies
    *("MS:1001581", "MS:1003371"),  # compensation voltages
    *("MS:1002476", "MS:1002815", "MS:1002954"),  # ion mobility
}


def bare_documents(file: IO[bytes]) -> Iterator[str]:
    groups: dict[str, list[dict[str, str]]] = {}
    spectra, version = "", None
    for name, element in elements(file, "referenceableParamGroup", "spectrum", "chromatogram"):
        if name == "referenceableParamGroup":
            groups[element.get("id")] = [dict(term) for term in _terms(element, {})]
        elif name == "spectrum" and not _is_higher_level(element, groups):
            version = next((each.get("version") for each in element.iterancestors("{*}mzML")), None)
            spectra += _bare(element, name, groups)
            if len(spectra) > _DOCUMENT_BYTES:
                yield _document(spectra, version)
                spectra = ""
    if spectra:
        yield _document(spectra, version)


def _document(spectra: str, version: str | None) -> str:
    text = (
        f'<mzML version={quoteattr(version or "1.1.0")}><run defaultInstrumentConfigurationRef="a">'
        f'<spectrumList count="1" defaultDataProcessingRef="a">{spectra}'
        "</spectrumList></run></mzML>"
    )
    return text.encode("ascii", "xmlcharrefreplace").decode()


def _terms(element: Any, groups: dict[str, list[dict[str, str]]]) -> Iterator[Any]:
    for reference in element.iterchildren("{*}referenceableParamGroupRef"):
        yield from groups.get(reference.get("ref"), ())
    yield from (term.attrib for term in element.iterchildren("{*}cvParam"))


def _is_higher_level(spectrum: Any, groups: dict[str, list[dict[str, str]]]) -> bool:
    levels = (term for term in _terms(spectrum, groups) if term.get("accession") == _LEVEL)
    return any(number(level.get("value")) not in (None, 1) for level in levels)


def _bare(element: Any, name: str, groups: dict[str, list[dict[str, str]]]) -> str:
    if name == "binary":
        return f"<binary>{escape(element.text or '')}</binary>"
    attributes = ' count="1"' if name.endswith("List") else ""
    if name == "spectrum":
        attributes = _attributes({key: element.get(key) for key in ("id", "defaultArrayLength")})
    content = [_bare_term(term, name) for term in _terms(element, groups)]
    for child in _CHILDREN.get(name, ()):
        content += (_bare(each, child, groups) for each in element.iterchildren(f"{{*}}{child}"))
    return f"<{name}{attributes}>{''.join(content)}</{name}>"


def _bare_term(term: Any, parent: str) -> str:
    """Numbers that are used and have a value, the filter string, and the terms that are flags."""
    accession, value = term.get("accession"), term.get("value", "")
    if accession in _USED_NUMBERS:
        if (found := number(value)) is None:
            return ""
        value = f"{found:.17g}"
    elif accession != _FILTER and parent != "binaryDataArray":
        if parent not in ("spectrum", "scan") or number(value) not in (None, 0, 1):
            return ""
        value = ""
    kept = {key: term.get(key) for key in ("accession", "name", "unitAccession")}
    return f"<cvParam{_attributes(kept | {'value': value})}/>"


def _attributes(values: dict[str, str | None]) -> str:
    return "".join(f" {key}={quoteattr(value or '')}" for key, value in values.items())
