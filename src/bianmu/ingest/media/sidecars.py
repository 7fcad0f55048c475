"""A file's captions as they are on disk now."""

from pathlib import Path

from bianmu.ingest.sources.paths import on_disk
from bianmu.media import captions, files
from bianmu.media.captions import Track
from bianmu.media.facts import Facts
from bianmu.media.files import Sidecar, Sidecars
from bianmu.model.errors import InputError, within


class CaptionReader:
    def __init__(self, failures: list[InputError]) -> None:
        self._failures = failures
        self._sidecars = Sidecars()

    def _found(self, path: Path, stored: list[Track]) -> list[Sidecar]:
        """Those beside the file, or else where they were before, which may be beside a link to it."""
        as_before = [Sidecar(on_disk(track.path), track.label) for track in stored]
        return self._sidecars.of(path) or [sidecar for sidecar in as_before if sidecar.path.is_file()]

    def _read(self, sidecar: Sidecar, facts: Facts) -> Track | None:
        try:
            return captions.read_track(sidecar.path, sidecar.label, facts)
        except InputError as error:
            self._failures.append(within(files.shown(sidecar.path), error))
        except OSError as error:
            self._failures.append(files.unreadable(sidecar.path, error))
        return None

    def tracks(self, path: Path, facts: Facts, stored_text: str) -> str:
        """As they are stored. A caption file that can't be read keeps what it gave before."""
        stored = captions.decoded(stored_text)
        tracks: list[Track] = []
        for sidecar in self._found(path, stored):
            earlier = next((track for track in stored if track.label == sidecar.label), None)
            track = self._read(sidecar, facts) or earlier
            if track and not any((track.label, track.cues) == (other.label, other.cues) for other in tracks):
                tracks.append(track)
        return captions.encoded(tracks) if tracks else ""
