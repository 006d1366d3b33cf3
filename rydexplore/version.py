"""The release number, for the package metadata and for exports."""

__version__ = "0.4.0"
