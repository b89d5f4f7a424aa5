"""Layouts in XML, such as Acoular's ``<pos Name="..." x="..." y="..." z="..."/>``."""

import re
from contextlib import suppress
from xml.etree import ElementTree

from beamstudio.io.layouts.column_names import count_coordinates
from beamstudio.io.tables.table import TextTable, check_size
from beamstudio.io.text import decode
from beamstudio.model.errors import InputError
from beamstudio.model.progress import checkpoint

_DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^>]{0,80}encoding=[\"']([\w-]+)")


def is_xml(text: str) -> bool:
    return bool(re.match(r"\s*<[?!A-Za-z]", text)) and text.rstrip().endswith(">")


def decode_xml(content: bytes, source: str) -> str:
    decoded = decode(content, source)
    if decoded.assumed and (declared := _DECLARED_ENCODING.match(content)):
        with suppress(LookupError, ValueError):
            return content.decode(declared[1].decode())
    return decoded.text


def parse_xml(text: str, source: str) -> TextTable:
    if "<!ENTITY" in text:
        raise InputError(f"{source} declares XML entities, which are not expanded.")
    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", _line_breaks, text))
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"{source} is not well-formed XML: {error}.") from None
    elements = [(element.tag, _fields(element)) for element in root.iter()]
    tags = [tag for tag, fields in elements if count_coordinates(list(fields)) > 1]
    if not tags:
        raise InputError(f'{source} has no elements such as <pos x="0" y="0" z="0"/>.')
    # Every element of that tag is a node, so that one without coordinates is reported.
    node_tag = max(dict.fromkeys(tags), key=tags.count)
    nodes = [fields for tag, fields in elements if tag == node_tag]
    names = tuple(dict.fromkeys(name for node in nodes for name in node))
    check_size(source, len(nodes), len(names))
    remarks = [f"{name} {value}" for name, value in root.attrib.items() if "unit" in name.lower()]
    if not remarks and _local(root.tag) == "micarray":
        remarks = ["Acoular's unit is m"]
    columns = tuple(tuple(node.get(name, "") for node in nodes) for name in names)
    return TextTable(source, names, columns, range(1, len(nodes) + 1), "node", tuple(remarks))


def _line_breaks(match: re.Match[str]) -> str:
    return "\n" * match[0].count("\n")


def _local(name: str) -> str:
    return name.rpartition("}")[2].lower()


def _fields(element: ElementTree.Element) -> dict[str, str]:
    checkpoint()
    leaves = {child.tag: child.text for child in element if not len(child) and child.text}
    fields = {**leaves, **element.attrib}
    return {_local(name): " ".join(value.split()) for name, value in fields.items()}
