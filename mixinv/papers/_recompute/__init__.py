"""One module a paper, whose `results()` computes every cell that the paper prints."""
