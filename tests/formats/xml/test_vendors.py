from support import brief, rows

import bianmu


def test_the_attribute_form_goes_by_its_chinese_labels(write, catalog):
    def attribute(code, name, content):
        body = f"<Value>{content}</Value>" if isinstance(content, str) else "".join(content)
        return f"<AttributeItem><ItemCode>{code}</ItemCode><ItemName>{name}</ItemName>{body}</AttributeItem>"

    def record(tag, level, *items, inner=""):
        return (
            f"<{tag}><Attributes><TypeID>{level}</TypeID><Attributes>{''.join(items)}</Attributes>"
            f"</Attributes>{inner}</{tag}>"
        )

    times = [attribute("Duration", "实长", "34651"), attribute("Starting Point", "入点", "0")]
    credit = attribute(
        "Description", "责任者描述", [attribute("Role", "责任方式", "记者"), attribute("Name", "责任者名称", "甲")]
    )
    top = record(
        "TopUnit",
        "PROGRAM",
        attribute("Title", "题名", [attribute("Proper Tilte", "正题名", "新闻")]),
        attribute("Creator", "责任者", [credit]),
        attribute(
            "Format",
            "格式",
            [
                *times,
                attribute("System", "制式", "PAL"),
                attribute("Rate", "视频数据码率(Kbps)", "8000"),
                attribute("Ratio", "画面高宽比", "4:3"),
            ],
        ),
        attribute("Relation", "关联", [attribute("Is Replaced by", "许可证号", "X1")]),
        inner=record(
            "SubUnit",
            "SHOT",
            attribute("Title", "题名", [attribute("Shot Title", "镜头名", "街景")]),
            attribute("Format", "格式", times),
        ),
    )
    guid = "69ac2088-36b1-4119-9720-d726b621184d"
    path = write("a.xml", f"<Result><List><Meta>{top}</Meta><ContentID>{guid}</ContentID></List></Result>")
    assert brief(bianmu.validate(path).findings) == [("warning", "required", "6.11.3")]
    catalog.load(path)
    query = (
        "SELECT ?r ?n ?s ?b { ?r dcterms:creator/rdfs:label ?n ; bm:durationSeconds ?s ; "
        "bm:videoBitRate ?b ; bm:aspectRatio ?a ; dcterms:hasPart ?shot }"
    )
    assert rows(catalog, query) == [(f"http://localhost:8000/resource/{guid.replace('-', '')}", "甲", "1386.04", "8")]
    assert rows(catalog, "SELECT * { ?r dcterms:isReplacedBy ?other }") == []
