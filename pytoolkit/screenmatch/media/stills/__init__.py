"""Picture files: pixels and metadata in and out."""

from screenmatch.media.picture import TaggedPicture
from screenmatch.media.stills.reader import read_record, read_still
from screenmatch.media.stills.writer import write_picture, write_still

__all__ = ["TaggedPicture", "read_record", "read_still", "write_picture", "write_still"]
