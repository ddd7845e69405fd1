"""Write rows in each workbook format. A float below 1 becomes a per-cent cell."""

import io
import struct
import zipfile
from xml.sax.saxutils import escape

import xlsxwriter
import xlwt

_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def is_per_cent(value):
    return isinstance(value, float) and value < 1


def cells(rows):
    return [
        (r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row) if value != ""
    ]


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def xlsx(rows, title="Tabelle1"):
    content = io.BytesIO()
    with xlsxwriter.Workbook(
        content, {"in_memory": True, "default_date_format": "yyyy-mm-dd"}
    ) as book:
        sheet, per_cent = book.add_worksheet(title), book.add_format({"num_format": "0.0%"})
        for row, column, value in cells(rows):
            sheet.write(row, column, value, per_cent if is_per_cent(value) else None)
    return content.getvalue()


def strict(rows, title="Tabelle1"):
    with zipfile.ZipFile(io.BytesIO(xlsx(rows, title))) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for old, new in (
        (
            "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
            "http://purl.oclc.org/ooxml/spreadsheetml/main",
        ),
        (_RELATIONS, "http://purl.oclc.org/ooxml/officeDocument/relationships"),
    ):
        parts = {name: part.replace(old, new) for name, part in parts.items()}
    return zipped(parts)


def xls(rows, title="Tabelle1"):
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet, per_cent = book.add_sheet(title), xlwt.easyxf(num_format_str="0.0%")
    for row, column, value in cells(rows):
        sheet.write(row, column, value, *[per_cent] * is_per_cent(value))
    book.save(content)
    return content.getvalue()


def ods(rows, title="Tabelle1"):
    def cell(value):
        if isinstance(value, str):
            text = (
                f' office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
            )
            return "<table:table-cell" + (text if value else "/>")
        kind = "percentage" if is_per_cent(value) else "float"
        return f'<table:table-cell office:value-type="{kind}" office:value="{value}"/>'

    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"'
        for n in ("office", "table", "text")
    )
    lines = "".join(
        f"<table:table-row>{''.join(map(cell, row or ['']))}</table:table-row>" for row in rows
    )
    sheet = f'<table:table table:name="{title}">{lines}</table:table>'
    body = f"<office:body><office:spreadsheet>{sheet}</office:spreadsheet></office:body>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}>{body}</office:document-content>",
        }
    )


def xlsb(rows, title="Tabelle1"):
    def number(value):
        return bytes([value]) if value < 128 else bytes([value % 128 + 128]) + number(value // 128)

    def record(kind, data=b""):
        return number(kind) + number(len(data)) + data

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    sheet = (
        record(129)
        + record(148, struct.pack("<4I", 0, len(rows), 0, max(map(len, rows))))
        + record(145)
    )
    for row, column, value in cells(rows):
        place = struct.pack("<II", column, is_per_cent(value))
        sheet += record(0, struct.pack("<I", row) + bytes(21))
        sheet += (
            record(6, place + wide(value))
            if isinstance(value, str)
            else record(5, place + struct.pack("<d", value))
        )
    styles = record(617, struct.pack("<I", 2)) + b"".join(
        record(47, struct.pack("<HH", 0, f) + bytes(12)) for f in (0, 10)
    )
    book = (
        record(131)
        + record(143)
        + record(156, struct.pack("<II", 0, 1) + wide("rId1") + wide(title))
    )

    def relations(kind, target):
        link = f'<Relationship Id="rId1" Type="{_RELATIONS}/{kind}" Target="{target}"/>'
        return f"<Relationships>{link}</Relationships>"

    return zipped(
        {
            "[Content_Types].xml": "<Types/>",
            "_rels/.rels": relations("officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": book + record(144) + record(132),
            "xl/_rels/workbook.bin.rels": relations("worksheet", "worksheets/sheet1.bin"),
            "xl/styles.bin": styles + record(618),
            "xl/worksheets/sheet1.bin": sheet + record(146) + record(130),
        }
    )


WRITERS = {"xlsx": xlsx, "strict.xlsx": strict, "xls": xls, "xlsb": xlsb, "ods": ods}
