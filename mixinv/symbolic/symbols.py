"""The book's notation as SymPy symbols. Each carries the sign that the model gives it."""

import sympy as sp

D, mu, sigma = sp.symbols("D mu sigma", positive=True)
A0, A, h = sp.symbols("A_0 A h", positive=True)
Q, L, T = sp.symbols("Q L T", positive=True)
s, B = sp.symbols("s B", positive=True)
k, r, R = sp.symbols("k r R", real=True)

# The crashing cost per order, and per week saved.
C, c = sp.symbols("C c", nonnegative=True)
# The shortage cost, not the circle's constant, which is `sympy.pi`.
pi, pi0 = sp.symbols(r"\pi \pi_0", nonnegative=True)
beta, e = sp.symbols("beta e", nonnegative=True)
alpha, eta, delta = sp.symbols("alpha eta delta", positive=True)
p = sp.Symbol("p", positive=True)
xi = sp.Symbol("xi", real=True)
ell0, ell1 = sp.symbols(r"\ell_0 \ell_1", nonnegative=True)

# The limits: the share of demand left unfilled, the stockout probability and the budget.
epsilon, q, K = sp.symbols("varepsilon q K", positive=True)
lam = sp.Symbol("lambda", nonnegative=True)
