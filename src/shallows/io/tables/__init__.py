"""Tables as people export them. Start with `reader`, which finds the `layout` and splits `lines` into `cells`.

`series`, `observations` and `fish_lengths` make sense of its columns, with `dates`, `column_units` and
`mixtures`. What they have to guess is a warning, and what they cannot is a question.
"""
