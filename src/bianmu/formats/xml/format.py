"""XML as a line of the registry."""

from bianmu.formats.format import Format
from bianmu.formats.opened import OpenedFile
from bianmu.formats.xml.reader import read
from bianmu.formats.xml.writer import write


def looks_like_xml(file: OpenedFile) -> bool:
    return file.opening.startswith("<") or file.suffix == ".xml"


XML = Format(
    "xml",
    (".xml",),
    "application/xml",
    sniff=looks_like_xml,
    read=read,
    write=write,
    suffix_decides=False,  # it may be RDF/XML
    encodings=("utf-8", "gb2312"),
)
