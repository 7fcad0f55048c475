"""Video and audio files, and how records lie in them. Only `decoding/` needs the media extra."""
