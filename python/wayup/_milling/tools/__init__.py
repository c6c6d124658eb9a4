"""Cutters, libraries of them, and what one reaches from a direction."""
