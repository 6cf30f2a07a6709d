"""Video files: pictures, sound and tags, in and out."""
