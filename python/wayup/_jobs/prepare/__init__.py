"""The command `prepare` turns models into a project that is ready to slice."""
