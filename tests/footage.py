"""Small media files whose every frame can be told from the others, and reading such a frame back.

A frame is its shot's colour, under a strip of black and white cells that spell its number in binary.
"""

import array
import io
import math
from fractions import Fraction
from typing import NamedTuple

import av
from PIL import Image, ImageDraw

BITS = 16
RED, GREEN, BLUE, GREY, WHITE = (200, 30, 30), (30, 160, 30), (30, 30, 220), (90, 90, 90), (235, 235, 235)
SD = (720, 576)


class Recipe(NamedTuple):
    container: str
    video: str | None = None
    audio: str | None = None
    size: tuple[int, int] = (192, 144)
    pixels: str = "yuv420p"
    rate: Fraction = Fraction(25)
    aspect: Fraction = Fraction(4, 3)
    video_options: tuple[tuple[str, str], ...] = ()
    sampling: int = 48000
    layout: str = "stereo"
    audio_rate: int = 0


LONG_GROUPS = (("g", "15"), ("bf", "2"), ("b", "1M"))
H264 = (("g", "30"), ("bf", "2"), ("preset", "veryfast"))
RECIPES = {
    "mxf": Recipe("mxf", "mpeg2video", "pcm_s24le", pixels="yuv422p", video_options=LONG_GROUPS),
    "mpg": Recipe("vob", "mpeg2video", "mp2", video_options=LONG_GROUPS, audio_rate=256000),
    "ts": Recipe("mpegts", "mpeg2video", "mp2", video_options=LONG_GROUPS, audio_rate=128000),
    "m2ts": Recipe("mpegts", "libx264", "ac3", video_options=H264),
    "avi": Recipe("avi", "mpeg4", "libmp3lame", video_options=LONG_GROUPS, audio_rate=128000),
    "h264.avi": Recipe("avi", "libx264", video_options=H264),
    "dv.avi": Recipe("avi", "dvvideo", "pcm_s16le", size=SD),
    "wmv": Recipe("asf", "wmv2", "wmav2", video_options=(("g", "50"), ("b", "1M")), audio_rate=128000),
    "mp4": Recipe("mp4", "libx264", "aac", video_options=H264),
    "mov": Recipe("mov", "mjpeg", "pcm_s16le", pixels="yuvj422p", layout="mono"),
    "wav": Recipe("wav", audio="pcm_s24le", sampling=96000, layout="mono"),
    "mp3": Recipe("mp3", audio="libmp3lame", sampling=44100, audio_rate=128000),
}


def picture(size, number, colour):
    image = Image.new("RGB", size, colour)
    pen = ImageDraw.Draw(image)
    cell = size[0] / BITS
    for bit in range(BITS):
        pen.rectangle((bit * cell, 0, (bit + 1) * cell, size[1] / 9), "white" if number >> bit & 1 else "black")
    return image


def _opened(image):
    return image if isinstance(image, Image.Image) else Image.open(io.BytesIO(image)).convert("RGB")


def number_in(image):
    """Of an image, or of a JPEG's bytes."""
    image = _opened(image)
    cells = [image.getpixel((int((bit + 0.5) * image.width / BITS), image.height // 18)) for bit in range(BITS)]
    return sum(1 << bit for bit, pixel in enumerate(cells) if sum(pixel) > 384)


def colour_in(image):
    """The nearest of the colours above, if it is near at all."""
    image = _opened(image)
    seen = image.getpixel((image.width // 2, image.height // 2))
    nearest = min((RED, GREEN, BLUE, GREY, WHITE), key=lambda colour: math.dist(colour, seen))
    assert math.dist(nearest, seen) < 12, seen
    return nearest


def _add_video(out, recipe):
    stream = out.add_stream(recipe.video, recipe.rate, options=dict(recipe.video_options))
    stream.codec_context.width, stream.codec_context.height = recipe.size
    stream.codec_context.pix_fmt = recipe.pixels
    stream.codec_context.sample_aspect_ratio = recipe.aspect / Fraction(*recipe.size)
    stream.codec_context.thread_count = 1
    return stream


def _tone(recipe, samples):
    channels = av.AudioLayout(recipe.layout).nb_channels
    cycle = array.array(
        "h", (int(8000 * math.sin(step * math.tau / 100)) for step in range(100) for _ in range(channels))
    )
    frame = av.AudioFrame("s16", recipe.layout, samples)
    plane = frame.planes[0]
    plane.update((cycle.tobytes() * (samples // 100 + 2))[: plane.buffer_size])
    frame.sample_rate = recipe.sampling
    return frame


def make(path, shots=((100, RED),), *, start=None, kind=None, options=None, tags=None, **changes):
    """`shots` has each one's frames and colour. With no colour, or no video, there is sound for as long."""
    recipe = RECIPES[kind or path.suffix.lower()[1:]]._replace(**changes)
    colours = [colour for frames, colour in shots for _ in range(frames)]
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w+b") as file, av.open(file, "w", recipe.container, container_options=options or {}) as out:
        if start and recipe.container in ("vob", "mpegts"):
            recipe = recipe._replace(video_options=(*recipe.video_options, ("gop_timecode", start)))
        elif start:
            out.metadata["time_reference" if recipe.container == "wav" else "timecode"] = start
        out.metadata.update(tags or {})
        video = recipe.video and _add_video(out, recipe)
        if video and start:
            video.metadata["timecode"] = start
        audio = recipe.audio and out.add_stream(recipe.audio, recipe.sampling, layout=recipe.layout)
        if audio and recipe.audio_rate:
            audio.codec_context.bit_rate = recipe.audio_rate
        written = 0
        for number, colour in enumerate(colours):
            if video and colour:
                frame = av.VideoFrame.from_image(picture(recipe.size, number, colour))
                frame.pts = number
                out.mux(video.encode(frame))
            if audio:
                sound = _tone(recipe, round((number + 1) * recipe.sampling / recipe.rate) - written)
                sound.pts, sound.time_base = written, Fraction(1, recipe.sampling)
                written += sound.samples
                out.mux(audio.encode(sound))
        for stream in filter(None, (video, audio)):
            out.mux(stream.encode(None))
    return path


def frames_of(data):
    """The time and the number of each frame in a video's bytes."""
    with av.open(io.BytesIO(data)) as container:
        return [(round(frame.time, 3), number_in(frame.to_image())) for frame in container.decode(video=0)]
