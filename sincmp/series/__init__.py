"""The series of Kravchenko and Murcia-Lozano, each a fixed part plus a basis, in any arithmetic.

    from sincmp.series.representation import Representation, characteristic

    form = Representation("cardinal2", "S", unknowns=15)
    with arithmetic.working():
        fixed, basis = form.parts(arithmetic, lam, length)  # shapes (n,) and (n, 15)
        coefficients = arithmetic.lstsq(basis, -fixed)      # if `lam` are its zeros
        values = form.evaluate(arithmetic, other_lam, length, coefficients)

`lam` is an array of λ = ρ² in the arithmetic, of any shape: nothing depends on the sign of ρ, and
narrow balls stay narrow at 0, on the negative axis and at the sample points. `length` is a number,
or an array that broadcasts against `lam`: x - a for S and phi, b - x for T and psi.

`unknowns` counts all columns. The first are constants with a meaning, listed in `form.constants`:

    solution    cardinal1, nsbf1              cardinal2, nsbf2
    S, T        none                          omega, q_plus   (ω, q⁺; for T: ω_L, q_L)
    phi, psi    none                          omega, q_h      (h + ω, q^h; for psi: H + ω_L, q_L^H)
    dS, dT      omega (cardinal1 only)
    dphi, dpsi  omega (cardinal1 only)
    delta       omega                         omega           (h + H + ω)

"omega" always includes the Robin constants of the solution. The other columns carry the paper's signs
and scales, so their coefficients are the paper's. "delta" is the Robin-Robin characteristic function
-ρ sin ρL + a cos ρL + ..., with the basis of phi for its rest. `characteristic(series, left, right,
unknowns)` picks S, phi or delta for a pair of end kinds. `form.omega_weights(...)` reads omega off
any series, also those with no such column. With equal `unknowns`, nsbf1 and nsbf2 span the same space.

Every form is entire in λ but the paper's cardinal2 sum for S and T, which has a pole at 0. `origin=`
chooses: "regular" (default) cancels the pole with the next term of the series; "pole" is the paper's
sum; "cleared" is λ times the paper's sum, which is entire and has one spurious zero near 0.
The basis for fewer unknowns is the first columns of that for more, except for that "regular" sum.
"""
