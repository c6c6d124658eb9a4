"""This is `wayup serve`: the HTTP API and the page. Both build a job's options from a query."""
