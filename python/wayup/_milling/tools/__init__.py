"""This package has the cutters, and measures what one reaches from a direction."""
