"""How much input is accepted. Each limit is far above real use, and is listed in docs/formats.md."""

from bianmu.model.errors import InputError

MB = 1_000_000
FILE_SIZE = 4000 * MB
WHOLE_FILE_SIZE = 500 * MB  # formats that can't be read piece by piece
UNPACKED_SIZE = 2000 * MB
SHEET_CELLS = 50_000_000
DEPTH = 64
FILES_DEEP = 8  # a segment in one file, its parent in another, and so on. No standard has more than four levels
VALUE_LENGTH = 100_000
DECISIONS = 100_000  # in one review file
CAPTIONS_SIZE = 10 * MB
MEDIA_SECONDS = 100 * 3600
FRAME_RATE = 1000
STALLED_SECONDS = 60  # for which work on a media file may make no progress


def too_large(size: int, limit: int, en: str = "the file", zh: str = "文件") -> InputError:
    return InputError(
        f"{en} is {size // MB} MB, past the limit of {limit // MB} MB; split it",
        f"{zh}有 {size // MB} MB，超过 {limit // MB} MB 的上限，请拆分",
    )


def check_unpacked(size: int) -> None:
    if size > UNPACKED_SIZE:
        raise too_large(size, UNPACKED_SIZE, "the unpacked workbook", "工作簿解压后")


def too_many_cells() -> InputError:
    return InputError(
        f"the rows and columns in use on a sheet span more than {SHEET_CELLS} cells; split it",
        f"工作表中有内容的行列范围超过 {SHEET_CELLS} 个单元格，请拆分",
    )


def too_deep() -> InputError:
    return InputError(f"nested more than {DEPTH} deep, which is the limit", f"嵌套超过 {DEPTH} 层的上限")
