"""Exif, XMP and IPTC as the blocks that files store, so that nothing is lost in translation."""
