"""Entry forms on pages, and as plain HTML forms for browsers that run no JavaScript."""
