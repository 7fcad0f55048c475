"""Make an example with media: a short drawn film, its captions and its records.

    python tools/media_example.py FOLDER

It needs the media extra and Pillow. Nothing in it is a real holding.
"""

import math
import random
import sys
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import av
from PIL import Image, ImageDraw

TITLE = "山水一日"
CREATOR = "创建者名称：示例电视台\n责任方式：策划\n"
RATE = 25
SIZE = (640, 360)
PAN = 160  # pixels that the camera moves in a shot
SHOT_SECONDS = 4
Colour = tuple[int, int, int]


class Shot(NamedTuple):
    title: str
    caption: str
    sky: Colour
    horizon: Colour
    hills: Colour
    sun_height: float  # from 0 at the top to 1 at the foot
    has_boat: bool = False


SEQUENCES = {
    "清晨": [
        Shot("远山破晓", "天还没亮，群山只剩下轮廓。", (28, 36, 84), (226, 140, 118), (30, 28, 62), 0.5),
        Shot("江上晨雾", "晨雾从江面上慢慢升起。", (176, 198, 214), (244, 238, 224), (96, 122, 138), 0.3),
        Shot("渔舟出港", "第一条渔船离开了码头。", (96, 160, 214), (250, 226, 170), (34, 92, 88), 0.24, True),
    ],
    "白昼": [
        Shot("春山新绿", "阳光照着山坡上的茶园。", (52, 132, 226), (206, 234, 250), (52, 128, 44), 0.12),
        Shot("峡江行船", "渔船顺流而下，穿过峡谷。", (150, 158, 166), (208, 212, 206), (30, 52, 50), 2, True),
        Shot("秋林尽染", "两岸的树林已经红了。", (120, 190, 224), (252, 242, 208), (178, 74, 30), 0.18),
    ],
    "入夜": [
        Shot("渔舟唱晚", "夕阳西下，渔歌互答。", (150, 48, 70), (255, 186, 72), (62, 20, 42), 0.42, True),
        Shot("暮色四合", "晚霞退去，山色转为青紫。", (60, 52, 150), (186, 150, 214), (44, 40, 104), 2),
        Shot("江月初照", "月亮升起来，照着安静的江水。", (4, 10, 30), (26, 58, 96), (4, 12, 22), 0.2, True),
    ],
}
SHOTS = [shot for shots in SEQUENCES.values() for shot in shots]


def mixed(one: Colour, other: Colour, share: float) -> Colour:
    red, green, blue = (round(mine + (theirs - mine) * share) for mine, theirs in zip(one, other, strict=True))
    return red, green, blue


def ridge(width: int, foot: float, height: float, chance: random.Random) -> list[tuple[float, float]]:
    waves = [(chance.uniform(0, math.tau), length * chance.uniform(0.8, 1.2)) for length in (190, 83, 37, 13)]
    points = []
    for x in range(0, width + 4, 4):
        rise = sum(math.sin(phase + x / length) / 2**place for place, (phase, length) in enumerate(waves))
        points.append((x, foot - height * (0.55 + 0.3 * rise)))
    return [(0, foot), *points, (width, foot)]


def draw_boat(pen: ImageDraw.ImageDraw, x: float, y: float, colour: Colour) -> None:
    pen.polygon([(x - 90, y - 16), (x + 96, y - 22), (x + 62, y + 6), (x - 62, y + 6)], colour)
    pen.line([(x, y - 12), (x, y - 150)], colour, 4)
    pen.polygon([(x + 6, y - 146), (x + 70, y - 112), (x + 66, y - 36), (x + 6, y - 30)], colour)


def landscape(shot: Shot) -> Image.Image:
    """Drawn at twice the size, and wider than the frame, so that the camera can move."""
    width, height = 2 * (SIZE[0] + PAN), 2 * SIZE[1]
    shore = round(height * 0.68)
    chance = random.Random(shot.title)
    image = Image.new("RGB", (width, height))
    pen = ImageDraw.Draw(image)
    for y in range(shore):
        pen.line([(0, y), (width, y)], mixed(shot.sky, shot.horizon, y / shore * 1.3 if y < shore / 1.3 else 1))
    x, y = width * chance.uniform(0.35, 0.65), shore * shot.sun_height
    pen.ellipse((x - 44, y - 44, x + 44, y + 44), (255, 246, 220))
    for layer, share in enumerate((0.3, 0.55, 0.8, 1)):
        pen.polygon(ridge(width, shore, 270 - 62 * layer, chance), mixed(shot.horizon, shot.hills, share))
    reflection = image.crop((0, 0, width, shore)).transpose(Image.Transpose.FLIP_TOP_BOTTOM)
    water = Image.new("RGB", (width, height - shore), shot.sky)
    image.paste(Image.blend(reflection.resize(water.size), water, 0.35), (0, shore))
    if shot.has_boat:
        draw_boat(pen, width * chance.uniform(0.35, 0.6), height * 0.8, mixed(shot.hills, (0, 0, 0), 0.6))
    return image.reduce(2)


def pictures() -> Iterator[Image.Image]:
    frames = SHOT_SECONDS * RATE
    for shot in SHOTS:
        wide = landscape(shot)
        for frame in range(frames):
            left = PAN * frame // frames
            yield wide.crop((left, 0, left + SIZE[0], SIZE[1]))


def write_film(path: Path) -> None:
    with av.open(str(path), "w") as out:
        stream = out.add_stream("libx264", Fraction(RATE), options={"preset": "veryfast", "g": "50"})
        stream.codec_context.width, stream.codec_context.height = SIZE
        for picture in pictures():
            out.mux(stream.encode(av.VideoFrame.from_image(picture)))
        out.mux(stream.encode(None))


def captions() -> str:
    cues = []
    for place, shot in enumerate(SHOTS):
        start = place * SHOT_SECONDS
        cues.append(f"{place + 1}\n00:00:{start + 1:02},000 --> 00:00:{start + SHOT_SECONDS:02},000\n{shot.caption}\n")
    return "\n".join(cues)


def span(first_shot: int, shots: int) -> str:
    return f"入点：00:00:{first_shot * SHOT_SECONDS:02}:00\n实长：00:00:{shots * SHOT_SECONDS:02}:00\n"


def records() -> str:
    blocks = [
        f"规范：gyt\n正题名：{TITLE}\n标识代码：TV-0100\n内容描述：从破晓到月出，一条江和两岸群山的一天。\n"
        f"{CREATOR}色彩：彩色\n制式：PAL\n画面宽高比：16:9\n{span(0, len(SHOTS))}"
    ]
    for title, shots in SEQUENCES.items():
        blocks.append(f"层次：片段\n正题名：{title}\n{CREATOR}{span(SHOTS.index(shots[0]), len(shots))}")
        blocks += [f"层次：镜头\n镜头名：{shot.title}\n{span(SHOTS.index(shot), 1)}" for shot in shots]
    return "\n".join(blocks)


def main(folder: Path) -> None:
    (folder / "media").mkdir(parents=True, exist_ok=True)
    write_film(folder / "media" / f"{TITLE}.mp4")
    (folder / "media" / f"{TITLE}.zh.srt").write_text(captions(), "utf-8")
    (folder / "records.txt").write_text(records(), "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
