"""The paper, in its own order.

Gopalan, Klivans and Meka, "Polynomial-Time Approximation Schemes for Knapsack and Related Counting
Problems using Branching Programs". A module is named for its section. "Erratum F1" and the like
refer to docs/errata.md.
"""
