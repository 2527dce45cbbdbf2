"""The release, and the format that its results carry."""

__version__ = "0.1.0"
RESULT_FORMAT = "hra-dep-result/1"
