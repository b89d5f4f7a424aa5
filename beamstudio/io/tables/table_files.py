"""A table from the bytes of a text file or a workbook."""

from dataclasses import replace

from beamstudio.io.tables.delimited import parse_delimited
from beamstudio.io.tables.table import Recogniser, TextTable
from beamstudio.io.tables.workbook import packed_names, parse_workbook
from beamstudio.io.text import decode
from beamstudio.model.errors import InputError

ZIP_SIGNATURE = b"PK\x03\x04"
_OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"


def parse_table(content: bytes, source: str, recognise: Recogniser) -> TextTable:
    advice = "Save the table as .xlsx or .csv."
    if content.startswith(_OLD_OFFICE_SIGNATURE):
        raise InputError(f"{source} is an old or password-protected Office file. {advice}")
    if content.startswith(ZIP_SIGNATURE):
        if not any(name.endswith("workbook.xml") for name in packed_names(content, source)):
            raise InputError(f"{source} is an archive, but not an Excel workbook. {advice}")
        return parse_workbook(content, source, recognise)
    decoded = decode(content, source)
    table = parse_delimited(decoded.text, source, recognise)
    if decoded.assumed and not all("".join(c).isascii() for c in (table.names, *table.columns)):
        assumed = (
            f"The file is not Unicode throughout, so its letters were read as {decoded.assumed}. "
            "If names look wrong, save it as UTF-8."
        )
        return replace(table, warnings=(*table.warnings, assumed))
    return table
