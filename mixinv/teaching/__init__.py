"""How the book shows things: tables, equations, figures and sliders, in a notebook.

Importing this sets the book's Matplotlib style.
"""

from ._explorer import Frame, Slider, explorer
from ._figures import BLUE, COLOURS, GREEN, GREY, ORANGE, PURPLE, RED, SKY, show
from ._tables import compare, equations, say, table

__all__ = [
    "BLUE",
    "COLOURS",
    "GREEN",
    "GREY",
    "ORANGE",
    "PURPLE",
    "RED",
    "SKY",
    "Frame",
    "Slider",
    "compare",
    "equations",
    "explorer",
    "say",
    "show",
    "table",
]
