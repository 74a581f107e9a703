"""The XML that Logger Pro and CASSY Lab save, as sheets."""

from __future__ import annotations

from xml.etree import ElementTree

from reportgen.datafiles.formats.instruments.cassy import labx_grids
from reportgen.datafiles.formats.instruments.logger_pro import data_set_grids
from reportgen.datafiles.grid import Grid
from reportgen.errors import Location, error_at

_EXPORT = "export the data as CSV or xlsx"


def xml_grids(text: str, name: str) -> list[Grid]:
    if "<!ENTITY" in text:
        raise error_at(Location(name), "XML that declares entities is not read", _EXPORT)
    if "<DataColumn" not in text and "<cassylab" not in text:
        raise error_at(Location(name), "this is HTML or XML, but not from Logger Pro or CASSY Lab", _EXPORT)
    try:
        root = ElementTree.fromstring(text.strip())
    except ElementTree.ParseError as error:
        raise error_at(Location(name, error.position[0]), "the XML is damaged", _EXPORT) from None
    return labx_grids(root, name) if root.tag == "cassylab" else data_set_grids(root, name)
