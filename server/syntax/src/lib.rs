//! Text to tokens to a tree, and the formatter.
