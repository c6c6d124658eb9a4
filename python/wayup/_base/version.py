"""This is the package's version, which every row records."""

VERSION = "0.2.0"
