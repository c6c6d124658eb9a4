"""Faces, visibility, and plans for a 4-axis mill."""
