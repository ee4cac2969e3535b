"""Clebsch-Gordan coefficients, Wigner symbols and Gaunt coefficients, one at a time.

Racah's sums are written with binomials, so that every term is an integer and the result is an
integer times one square root. Nothing is factored. For spins below 100, Clebsch-Gordan coefficients
and 3j symbols read their binomials from cached rows of Pascal's triangle. Other sums go from each
term to the next by their ratio, with binary splitting beyond 257 terms (`series`). A 9j symbol is a
sum of products of three such integers, so its cost grows fastest.

Arrays with spins up to 63 are summed in numpy (`racah`). Their roots are multiplied with an error
bound, and the rare value that it leaves in doubt is rounded exactly. Larger spins and 9j symbols go
one at a time.
"""
