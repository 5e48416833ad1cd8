"""Reading XML of any size in little memory, without trusting it."""

import functools
from collections.abc import Callable, Collection, Iterator
from typing import Any

from lxml import etree

from mscombo.files.byte_source import ByteSource, chunks

_DOCTYPE = "has a DOCTYPE, which is refused as its entities could read other files; remove it"


def stream_elements(source: ByteSource, names: Collection[str]) -> Iterator[Any]:
    """See `Source.xml_elements`. Without `huge_tree`, libxml2 limits depth and text size."""
    if source.xml_root is None:
        raise source.error("is not XML")
    parser = etree.XMLPullParser(
        events=("start",),
        tag=f"{{*}}{source.xml_root}",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        huge_tree=False,
        remove_comments=True,
        remove_pis=True,
        collect_ids=False,
    )
    is_wanted = functools.cache(lambda tag: str(tag).rpartition("}")[2] in names)
    root = None
    try:
        for chunk in chunks(source):
            parser.feed(chunk)
            started = [element for _, element in parser.read_events()]
            if root is None and started:
                root = _checked_root(source, started[0])
                if is_wanted(root.tag):
                    yield root
            if root is not None:
                yield from _finished(root, is_wanted, closed=False)
        yield from _finished(_checked_root(source, parser.close()), is_wanted, closed=True)
    except etree.XMLSyntaxError as error:
        raise source.error(_cause(source, error)) from None


def _checked_root(source: ByteSource, element: Any) -> Any:
    tree = element.getroottree()
    if tree.docinfo.doctype:
        raise source.error(_DOCTYPE)
    return tree.getroot()


def _finished(parent: Any, is_wanted: Callable[[Any], bool], *, closed: bool) -> Iterator[Any]:
    """Yield and drop what has been parsed whole: of an open element, all but the last child."""
    children = slice(None if closed else -1)
    for child in parent[children]:
        if is_wanted(child.tag):
            yield child
        elif len(child):
            yield from _finished(child, is_wanted, closed=True)
    if not closed and len(parent):
        del parent[children]
        if not is_wanted(parent[0].tag):
            yield from _finished(parent[0], is_wanted, closed=False)


def _cause(source: ByteSource, error: Any) -> str:
    if b"<!DOCTYPE" in source.head:
        return _DOCTYPE
    if "XML_PARSE_HUGE" in error.msg:
        return f"line {error.lineno}: the XML nests over 256 deep or has a text of over 10 MB"
    return f"the XML is truncated or damaged: {error.msg}"
