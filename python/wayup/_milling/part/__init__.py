"""This package describes the part as a mill meets it: its true surfaces, its holes and its feature
directions.
"""
