"""Tables that are not plain delimited text, each rewritten as lines for the one table reader."""
