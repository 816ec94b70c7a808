"""What the user sees while a call runs, and what a notebook shows of its result.

Numbers and text go in. `progress` shows them as a progress bar, `html` returns them as HTML in which all the text is
escaped, and `terminal` as plain text. None knows what a graph is, so every other package can use them. Pictures of
graphs are in `_drawing`.
"""
