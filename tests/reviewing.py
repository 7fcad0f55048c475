"""A small union catalogue with a question of each kind, and filling in its review file as a person would."""

import openpyxl
from support import cli, item, programme

SHEETS = {
    "names": "名称异同 Same name",
    "works": "作品异同 Same work",
    "records": "记录异同 Same record",
    "relations": "关联对象 Relations",
    "terms": "表外词语 Terms",
    "places": "待定地名 Places",
    "authorities": "名称规范 Authorities",
}


def credit(name, role="导演"):
    return f"创建者：{name}\n责任方式：{role}"


LIBRARY = "".join(
    [
        item("功夫", "标识符：A1", "发布日期：2004", credit("周星驰"), "空间范围：朝阳区", "语种：国语对白"),
        item("少林足球", "标识符：A2", "发布日期：2001", credit("周星驰")),
        item("雷雨", "标识符：A3", "发布日期：1984", credit("孙道临")),
        item("雷雨", "标识符：A4", "发布日期：1961", credit("朱石麟")),
        item("谈雷雨", "标识符：A5", "参照：雷雨", credit("王刚", "主持人")),
        item("铁齿铜牙", "标识符：A6", credit("王刚", "主演")),
    ]
)
STATION = programme("功夫", "标识代码：B1", "其他责任者名称：周星馳", "责任方式：主演")


def review(catalog, path, *options):
    done = cli("review", "-c", catalog._folder, "-o", path, *options)
    assert done.returncode == 0, done.stderr
    return path


def asked(path, sheet):
    """Each row by its headers."""
    header, *lines = openpyxl.load_workbook(path)[SHEETS[sheet]].iter_rows(values_only=True)
    return [dict(zip(header, line, strict=True)) for line in lines]


def fill(path, sheet, having, cells):
    """Write cells, by their headers, into the row that has some value, or with None into a new row."""
    book = openpyxl.load_workbook(path)
    page = book[SHEETS[sheet]]
    columns = {cell.value: cell.column for cell in page[1]}
    found = [row[0].row for row in page.iter_rows(min_row=2) if any(cell.value == having for cell in row)]
    row = page.max_row + 1 if having is None else found[0]
    for header, value in cells.items():
        page.cell(row, columns[header]).value = value
    book.save(path)
    return path
