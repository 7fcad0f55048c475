"""All that opens a media file. It needs the media extra, and runs only in the processes of `media/workers.py`."""
