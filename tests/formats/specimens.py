"""Small files for the formats' tests, and short ways to read them."""

import csv
import io

import xlsxwriter

import bianmu

TABLE = [
    ["题名", "创建者", "责任方式", "出版日期", "实长", "标识符"],
    ["黄河；长江, 以及", "王明；李华", "导演；摄像", "2002-09-16", "01:05:00", "007"],
]

EXPECTED = {
    "题名": ["黄河；长江, 以及"],
    "创建者": [{"创建者": "王明", "责任方式": ["导演"]}, {"创建者": "李华", "责任方式": ["摄像"]}],
    "出版日期": "2002-09-16",
    "实长": "01:05:00",
    "标识符": ["007"],
}

FORMAT = "<Format><Duration>{}</Duration><StartingPoint>{}</StartingPoint>{}</Format>"


def delimited(table, delimiter=","):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(table)
    return out.getvalue()


def workbook(path, **sheets):
    """A cell is a value, or a value with its number format."""
    with xlsxwriter.Workbook(path) as book:
        for name, table in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(table):
                for index, cell in enumerate(row):
                    value, style = cell if isinstance(cell, tuple) else (cell, None)
                    sheet.write(number, index, value, style and book.add_format({"num_format": style}))
    return path


def values(path, profile="nlc-video", **options):
    return [record.values for record in bianmu.read(path, profile=profile, **options)]


def text_values(write, text):
    return bianmu.read(write("a.txt", text))[0].values


def xml_programme(title="朱镕基访谈", inner=""):
    creator = (
        "<Creator><DescriptionofCreator><NameofCreator>甲台</NameofCreator>"
        "<Role>策划</Role></DescriptionofCreator></Creator>"
    )
    technical = FORMAT.format("00:30:00:00", "0", "<Color>彩色</Color><System>PAL</System>")
    return f"<Program>\n<Title><ProperTitle>{title}</ProperTitle></Title>\n{creator}\n{technical}\n{inner}</Program>"


def xml_shot(title):
    return (
        f"<Shot><Title><ShotTitle>{title}</ShotTitle></Title>{FORMAT.format('00:00:05:00', '00:01:00:00', '')}</Shot>"
    )


def tree(path):
    return [(r.level, r.title, r.parent and r.parent.title) for r in bianmu.read(path)]


def failure(path):
    """Why a file can't be read."""
    (error,) = bianmu.validate(path).failures
    return str(error)
