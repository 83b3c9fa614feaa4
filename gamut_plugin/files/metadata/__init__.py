"""EXIF, IPTC, XMP and Photoshop's resources, which several formats carry."""
