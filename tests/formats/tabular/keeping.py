"""One table in each of the formats that people keep tables in. A cell is a text, or None below a merged one."""

import html
import io
import zipfile

import xlsxwriter
import xlwt


def _span(table, row, column):
    below = [cells[column] for cells in table[row + 1 :]]
    return next((count for count, cell in enumerate(below) if cell is not None), len(below))


def _cells(table, row):
    """Each with its column, and how many rows below it are merged with it."""
    return [(column, cell, _span(table, row, column)) for column, cell in enumerate(table[row]) if cell is not None]


def workbook_of(fill, **options):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True, "strings_to_formulas": False} | options) as book:
        fill(book, book.add_worksheet("表"))
    return out.getvalue()


def put_table(sheet, table):
    for row in range(len(table)):
        for column, cell, down in _cells(table, row):
            if down:
                sheet.merge_range(row, column, row + down, column, cell)
            else:
                sheet.write(row, column, cell)


def xlsx(table):
    return workbook_of(lambda _, sheet: put_table(sheet, table))


def xls_of(fill):
    book = xlwt.Workbook()
    fill(book, book.add_sheet("表"))
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def xls(table):
    def fill(_, sheet):
        for row in range(len(table)):
            for column, cell, down in _cells(table, row):
                sheet.write_merge(row, row + down, column, column, cell)

    return xls_of(fill)


def web_page(table):
    rows = ""
    for row in range(len(table)):
        cells = (f"<td rowspan={down + 1}>\n <span>{html.escape(cell)}</span>" for _, cell, down in _cells(table, row))
        rows += "<tr>" + "".join(cells)
    page = f'<html><head><meta charset="gbk"></head><body><table><tr><td><table>{rows}</table></table></body></html>'
    return page.encode("gbk")


def excel_xml_of(sheets):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return f'<?xml version="1.0"?>\n<Workbook xmlns="{space}" xmlns:ss="{space}">{sheets}</Workbook>'.encode()


def excel_xml(table):
    rows = ""
    for row in range(len(table)):
        rows += "<Row>"
        for column, cell, down in _cells(table, row):
            data = f'<Data ss:Type="String">{html.escape(cell)}</Data>'
            rows += f'<Cell ss:Index="{column + 1}" ss:MergeDown="{down}">{data}</Cell>'
        rows += "</Row>"
    return excel_xml_of(f'<Worksheet ss:Name="表"><Table>{rows}</Table></Worksheet>')


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return out.getvalue()


def docx_of(body):
    space = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
    return zipped({"word/document.xml": f'<w:document xmlns:w="{space}"><w:body>{body}</w:body></w:document>'})


def docx(table):
    rows = ""
    for row, cells in enumerate(table):
        rows += "<w:tr>"
        for column, cell in enumerate(cells):
            starts = '<w:vMerge w:val="restart"/>' if _span(table, row, column) else ""
            runs = "".join(f"<w:r><w:t>{html.escape(character)}</w:t></w:r>" for character in cell or "")
            deleted = "<w:del><w:r><w:delText>删</w:delText></w:r></w:del>"
            rows += (
                f"<w:tc><w:tcPr>{'<w:vMerge/>' if cell is None else starts}</w:tcPr><w:p>{runs}{deleted}</w:p></w:tc>"
            )
        rows += "</w:tr>"
    return docx_of(f"<w:p><w:r><w:t>影片目录</w:t></w:r></w:p><w:tbl>{rows}</w:tbl>")


KEPT_AS = {"xlsx": xlsx, "xls": xls, "html": web_page, "excel-xml": excel_xml, "docx": docx}
