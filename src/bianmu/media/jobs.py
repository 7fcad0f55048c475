"""What a worker can be asked to do with one file. Each imports the decoders itself, so the caller never has to."""

from pathlib import Path
from typing import NamedTuple

from bianmu.media.facts import Facts
from bianmu.media.made import Made, whole
from bianmu.model.errors import InputError

KEY_FRAME_SIDE = 480
DRAFT_PICTURE_SIDE = 160


class Shot(NamedTuple):
    first: int  # frames
    length: int
    jpeg: bytes

    @property
    def middle(self) -> int:
        return self.first + self.length // 2


class Survey(NamedTuple):
    facts: Facts
    has_colour: bool | None = None
    shots: tuple[Shot, ...] = ()


def probe(path: Path, made: Made) -> Facts:
    from bianmu.media.decoding import probe as probing

    facts = probing.probe(path)
    with whole(made.facts) as partial:
        partial.write_text(facts.encoded(), "utf-8")
    return facts


def make_frames(path: Path, facts: Facts, numbers: list[int], made: Made) -> int:
    """Gives how many it made. If damage has taken some, it raises `InputError` once the rest are made."""
    from bianmu.media.decoding.frames import jpegs

    lost = set(numbers)
    for number, jpeg in jpegs(path, facts, numbers, KEY_FRAME_SIDE):
        with whole(made.frame(number)) as partial:
            partial.write_bytes(jpeg)
        lost.remove(number)
    if lost:
        raise InputError(
            f"it is damaged at frame {min(lost)}, which is a key frame",
            f"文件在第 {min(lost)} 帧处损坏，无法生成该关键帧",
        )
    return len(numbers)


def make_copy(path: Path, facts: Facts, made: Made) -> None:
    from bianmu.media.decoding.copies import write_copy

    for left_by_killed_run in made.folder.glob(f"{made.copy.name}.*.part"):
        left_by_killed_run.unlink(missing_ok=True)
    with whole(made.copy) as partial:
        write_copy(path, facts, partial.absolute())


def survey(path: Path, with_shots: bool) -> Survey:
    """All that a draft needs."""
    from bianmu.media.decoding import content, frames
    from bianmu.media.decoding import probe as probing

    facts = probing.probe(path)
    if facts.picture is None:
        return Survey(facts)
    starts = content.shot_starts(path, facts) if with_shots else []
    ends = [*starts[1:], facts.picture.frames]
    shots = [Shot(first, end - first, b"") for first, end in zip(starts, ends, strict=False)]
    pictures = dict(frames.jpegs(path, facts, [shot.middle for shot in shots], DRAFT_PICTURE_SIDE))
    pictured = tuple(shot._replace(jpeg=pictures.get(shot.middle, b"")) for shot in shots)
    return Survey(facts, content.has_colour(path, facts), pictured)
