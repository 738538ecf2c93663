"""The model in SymPy, and the helpers with which the chapters check the papers' mathematics."""

from . import symbols
from ._claims import ClaimError, Claims
from ._model import annual_cost, cost_terms, mixture_loss, scarf_loss
from ._normal import G, Phi, Phibar, lambdify, phi
from ._proof import has_sign, identical

__all__ = [
    "ClaimError",
    "Claims",
    "G",
    "Phi",
    "Phibar",
    "annual_cost",
    "cost_terms",
    "has_sign",
    "identical",
    "lambdify",
    "mixture_loss",
    "phi",
    "scarf_loss",
    "symbols",
]
