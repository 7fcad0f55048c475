"""A record as a IIIF Presentation 3 manifest: a canvas for each file that it plays, and a range for each segment."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from bianmu.media.screening import Play, Screening, seconds_text
from bianmu.store import resources
from bianmu.web.errors import HttpError
from bianmu.web.pages.player import can_be_played
from bianmu.web.playing import caption_language
from bianmu.web.request import CatalogRequest

PROFILE = "iiif"
_CONTEXT = "http://iiif.io/api/presentation/3/context.json"
MEDIA_TYPE = f'application/ld+json;profile="{_CONTEXT}"'
_CANVAS_SIZE = {"width": 640, "height": 360}  # only a frame of reference, in which a viewer fits the picture

Json = dict[str, Any]


def _label(text: str) -> Json:
    return {"none": [text or "（无题名）"]}


class _Manifest:
    def __init__(
        self, request: CatalogRequest, slug: str, beside: Mapping[str, Screening], parents: Mapping[str, str]
    ) -> None:
        self._request = request
        self._slug = slug
        self._beside = beside
        self._site = request.site_address
        self._id = f"{self._site}resource/{slug}?_profile={PROFILE}"
        self._segments: dict[str, list[str]] = defaultdict(list)
        for segment in sorted(parents.keys() & beside.keys(), key=self._when):
            self._segments[parents[segment]].append(segment)
        self._canvases: dict[str, Json] = {}  # by token
        self._known: set[str] = set()  # those, and the tokens that can have none

    def _when(self, slug: str) -> tuple[list[float], str]:
        return [play.origin + play.start for play in self._beside[slug].plays], slug

    def _resource(self, slug: str) -> resources.Resource:
        return resources.get(self._request.db, resources.id_of(self._request.db, slug) or 0)

    def _thumbnail(self, slug: str) -> Json:
        frames = self._beside[slug].frames[:1]
        images = [{"id": self._site + frame.path, "type": "Image", "format": "image/jpeg"} for frame in frames]
        return {"thumbnail": images} if images else {}

    def _captions(self, play: Play, canvas: str) -> Json:
        notes = []
        for place, captions in enumerate(play.captions):
            language = caption_language(captions.label)
            body = {
                "id": self._site + captions.path,
                "type": "Text",
                "format": "text/vtt",
                "label": _label(language or "字幕"),
            }
            body |= {"language": language} if language else {}
            notes.append(
                {
                    "id": f"{canvas}&captions={place}",
                    "type": "Annotation",
                    "motivation": "supplementing",
                    "body": body,
                    "target": canvas,
                }
            )
        return (
            {"annotations": [{"id": f"{canvas}&page=captions", "type": "AnnotationPage", "items": notes}]}
            if notes
            else {}
        )

    def _length(self, play: Play, slug: str) -> float | None:
        """An address is never fetched, so it is taken to last as far as any record says."""
        if play.length:
            return play.length
        ends = [
            other.end for screening in self._beside.values() for other in screening.plays if other.token == play.token
        ]
        own_length = self._resource(slug).milliseconds / 1000
        return max(filter(None, [*ends, own_length and play.start + own_length]), default=None)

    def _canvas(self, play: Play, slug: str) -> Json | None:
        """None for a file that can't be played now, or whose length nothing gives."""
        if play.token not in self._known:
            length = self._length(play, slug) if can_be_played(self._request, play) else None
            self._known.add(play.token)
            if length:
                self._add_canvas(play, slug, length)
        return self._canvases.get(play.token)

    def _add_canvas(self, play: Play, slug: str, length: float) -> None:
        canvas = f"{self._id}&canvas={len(self._canvases) + 1}"
        extent = {"duration": length} | (_CANVAS_SIZE if play.has_picture else {})
        body = {
            "id": play.address or self._site + play.path,
            "type": "Video" if play.has_picture else "Sound",
            "duration": length,
        }
        body["format"] = play.media_type or ("video/mp4" if play.has_picture else "audio/mpeg")
        painting = {
            "id": f"{canvas}&painting",
            "type": "Annotation",
            "motivation": "painting",
            "body": body,
            "target": canvas,
        }
        self._canvases[play.token] = {
            "id": canvas,
            "type": "Canvas",
            "label": _label(self._resource(slug).title),
            **extent,
            **self._thumbnail(slug),
            "items": [{"id": f"{canvas}&page=painting", "type": "AnnotationPage", "items": [painting]}],
            **self._captions(play, canvas),
        }

    def _stretches(self, slug: str) -> list[Json]:
        found = []
        for play in self._beside[slug].plays:
            canvas = self._canvas(play, slug)
            if canvas and play.start < (end := play.end or canvas["duration"]):
                found.append(
                    {"id": f"{canvas['id']}#t={seconds_text(play.start)},{seconds_text(end)}", "type": "Canvas"}
                )
        return found

    def _range(self, slug: str) -> Json | None:
        items = self._stretches(slug) + [inner for segment in self._segments[slug] if (inner := self._range(segment))]
        if not items:
            return None
        name = f"{self._id}&range={slug}"
        return {
            "id": name,
            "type": "Range",
            "label": _label(self._resource(slug).title),
            **self._thumbnail(slug),
            "items": items,
        }

    def _start(self) -> Json:
        plays = [play for play in self._beside[self._slug].plays[:1] if play.start and play.token in self._canvases]
        if not plays:
            return {}
        selector = {"type": "PointSelector", "t": plays[0].start}
        source = self._canvases[plays[0].token]["id"]
        return {
            "start": {"id": f"{self._id}&start", "type": "SpecificResource", "source": source, "selector": selector}
        }

    def _credits(self) -> Json:
        settings = self._request.site.settings
        said = [text for text in (settings.publisher, settings.license) if text]
        label = {"en": ["Published by"], "zh": ["发布者"]}
        return {"requiredStatement": {"label": label, "value": {"none": said}}} if said else {}

    def document(self) -> Json | None:
        whole = self._range(self._slug)
        if whole is None:
            return None
        title = _label(self._resource(self._slug).title)
        page = f"{self._site}resource/{self._slug}"
        return {
            "@context": _CONTEXT,
            "id": self._id,
            "type": "Manifest",
            "label": title,
            **self._thumbnail(self._slug),
            **self._credits(),
            "homepage": [{"id": f"{page}.html", "type": "Text", "label": title, "format": "text/html"}],
            "seeAlso": [{"id": f"{page}.ttl", "type": "Dataset", "format": "text/turtle"}],
            **self._start(),
            "items": list(self._canvases.values()),
            "structures": [whole],
        }


def manifest(request: CatalogRequest, slug: str, beside: Mapping[str, Screening], parents: Mapping[str, str]) -> Json:
    document = _Manifest(request, slug, beside, parents).document() if slug in beside else None
    if document is None:
        raise HttpError(
            404, "This record has no media to show, so it has no manifest.", "该记录没有可显示的媒体，因此没有清单。"
        )
    return document
