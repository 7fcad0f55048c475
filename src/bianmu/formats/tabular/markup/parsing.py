"""XML that is parsed whole, with nothing fetched or expanded."""

from typing import Any

from lxml import etree

from bianmu.model.errors import at_line


def parse(data: bytes, encoding: str | None = None) -> Any:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, encoding=encoding)
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise at_line(error.lineno or 1, f"the XML is broken: {error.msg}", f"XML 格式有误：{error.msg}") from None
    if next(root.iter(etree.Entity), None) is not None:
        raise at_line(
            1, "XML entities are never expanded. Write the text out in full", "不展开 XML 实体，请直接写出文字"
        )
    return root


def attribute(element: Any, name: str) -> str | None:
    """In whatever namespace."""
    if element is None:
        return None
    return next((value for key, value in element.items() if key.rpartition("}")[2] == name), None)
