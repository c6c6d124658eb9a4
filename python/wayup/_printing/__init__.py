"""Rules, supports, printability, and the choice of a pose."""
