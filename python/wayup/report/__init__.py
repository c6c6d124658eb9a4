"""Everything that presents a result is here. Use a result's `plot()`, `--report` or `wayup serve`.

`text` puts a job's outcome into words. For pictures, a result becomes `View`s, which say all that
is drawn. `document` hands those to our own viewer, and `figures` to Plotly.
"""
