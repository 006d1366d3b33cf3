"""The same measured levels, in the forms that people have."""

import numpy as np

import rydexplore as rx
from rydexplore.common.units import ELECTRONVOLT, HARTREE, WAVENUMBER

LIMIT, RYDBERG, LOWER = 45932.1982, 109736.627, 14504.338
ROWS = np.loadtxt(rx.EXAMPLE_LEVELS, delimiter=",", skiprows=2)


def fit(levels, **options):
    return rx.fit_levels(levels, "Sr", "1S0", **{"limit": LIMIT} | options)


def ritz_energy(n, d0, d2, d4, limit=LIMIT):
    return limit - RYDBERG / (n - d0 - d2 / (n - d0) ** 2 - d4 / (n - d0) ** 4) ** 2


def table(head, row, tail=""):
    lines = []
    for n, e, _ in ROWS:
        nu = np.sqrt(RYDBERG / (LIMIT - e))
        values = {
            "n": int(n),
            "next": int(n) + 30,
            "e": f"{e:.4f}",
            "grouped": f"{e:,.4f}".replace(",", " "),
            "calc": f"{e + 0.0003 * n:.4f}",
            "triplet": f"{ritz_energy(n + 30, 3.371, 0.5, 0):.3f}",
            "mhz": f"{e * WAVENUMBER * 1e3:,.3f}".replace(",", " "),
            "ev": e * WAVENUMBER / ELECTRONVOLT,
            "au": e * WAVENUMBER / HARTREE,
            "binding": (LIMIT - e) * WAVENUMBER,
            "thz": (e - LOWER) * WAVENUMBER / 1e3,
            "nm": 1e7 / e,
            "nm2": 2e7 / e,
            "nu": nu,
            "residual": f"{0.0003 * n:.4f}",
            "residual_mhz": f"{0.0003 * n * WAVENUMBER * 1e3:.0f}",
            "transition": f"{e - LOWER:.3f}",
            "delta": n - nu,
        }
        lines.append(row.format(**values))
    return "\n".join([head, *lines, tail])


NIST = "Configuration,Term,J,Prefix,Level (cm-1),Suffix,Uncertainty (cm-1),Reference"
WITH_ERRORS = {
    "NIST CSV": table(
        NIST + '\n"=""5s2""","=""1S""","=""0""","=""""","=""0.000""","=""""","=""0""",""',
        '"=""5s.{n}s""","=""1S""","=""0""","=""[""","=""{e}""","=""]""","=""0.0010""","L1"\n'
        '"=""5s.{next}s""","=""3S""","=""1""","=""""","=""{triplet}""","=""""","=""0.1""",""',
        '"=""Sr II (5s 2S<1/2>)""",Limit,---,,45932.1982,,0.001,\n4d.7s,1S,0,,50000.1,,0.1,',
    ),
    "NIST ASCII": table(
        "-------\nConfiguration | Term | J | Level (eV) | Uncertainty (eV) |\n------|---",
        "5s.{n}p | 3P* | 0 | 5.1 | 0.1 |\n | | 1 | 5.2 | 0.1 |\n | | | | |\n"
        "5s.{n}s | 1S | 0 | {ev} | 1.239841984e-7 |",
    ),
    "l, s and j": table("", "{n},0,0,0,{e},[1],0.001\n{next},0,1,1,{triplet},[2],0.01"),
    "labels": table("", "5s{n}s¹S₀  {e}  0.001"),
    "series and term": table(
        "Series,n,Term,Label,E_exp,E_exp_unc", "5sns,{n},1S0,5s{n}s,{e},0.001"
    ),
    "observed and others": table(
        "n;E_old;E_old_unc;E_calc;E_obs;E_obs_unc;DELTA_OBS;DELTA_OBS_UNC",
        "{n};{calc};0.1;{calc};{e};0.001;{delta};0.0001",
    ),
    "a row of units": table("n,Energy,Error\n,MHz,kHz", "{n},{mhz},29979.2458"),
    "a factor": table("n\tE (cm⁻¹)\tσ (10⁻³ cm⁻¹)", "{n}\t{e}\t1"),
    "a paste": table("Table I. Levels of 88Sr\nn Energy (cm−1)", "{n} {grouped}(10)", "a Ref. 3"),
    "LaTeX": table(
        r"\begin{tabular}{ccc} \toprule"
        "\n"
        r"$n$ & \multicolumn{2}{c}{$E$ (cm$^{-1}$)} \\"
        "\n"
        r" & Obs. & Calc. \\ \midrule"
        "\n"
        r"\multicolumn{3}{c}{$^1S_0$} \\",
        r"{n} & ${e} \pm 0.001$\footnotemark[1] & {calc} \\ % checked",
        r"\multicolumn{3}{c}{$^3S_1$} \\" "\n" r"60 & 45897.97(1) & 45897.98 \\ \end{tabular}",
    ),
    "Markdown": table("| **n** | Energy | u |\n|--:|:--|--|", "| {n} | {e}ᵃ | 0.001 |"),
    "a column for each series": table("n,E(3S1),E(1S0)", "{n},45000.1(1),{e}(10)"),
    "aligned, with a gap": table(
        "n    Obs         Calc        unc",
        "{n}   {e}  {calc}  0.001",
        "40               45850.8600       ",
    ),
    "signs on the errors": table("Table 2: n and energy\n# N|E in cm-1|ΔE", "{n}|{e}|±0.001"),
    "other columns of one letter": table("n,level,err (cm-1),u,s", "{n},{e}(10),1e-3,1,0.5"),
    "plus-minus in ASCII": table("n,E_expt,E_theor", "{n},{e}+-0.001,{calc}"),
    "siunitx in a document": table(
        "\\documentclass{article}\n\\begin{document}\nWe measured 16 levels at 300 K & more. "
        + "Long prose. " * 200
        + "\n\\begin{tabular}{@{}lc@{}}\nLaser & Power \\\\ blue & weak \\\\ \\end{tabular}\n"
        r"\begin{tabular}{S[table-format=2]cc}"
        "\n"
        r"$n$ & $E_\text{expt}$ (\si{\per\centi\metre}) & $E_\text{theor}$ \\ \hline",
        r"{n} & \num{{{e}+-0.001}}" "\n" r" & \num[round-mode=none]{{x}} \\[2pt]",
        "\\end{tabular}\nIn 2020 and 2021, 3 of 4 agreed.\n\\end{document}",
    ),
    "rows with no energy": table(
        "Configuration\tTerm\tJ\tLevel (cm-1)\tunc",
        "5s.{n}s\t1S\t0\t{e}\t0.001\n4d.6p\t(5/2,1/2)\t3\t\t\n\t3P\t1\t\t\n4d2\t\t\t\t",
    ),
    "j in brackets": table("", "5s{n}s 1S (J=0),{e},0.001"),
    "a level above the limit": table("n,E,unc", "{n},{e},0.001", "20,60000.1,0.1"),
    "a wavenumber called sigma": table("n,sigma (cm-1),E,error", "{n},{e},{e},0.001"),
    "two atoms": table("atom,n,energy,error", "Sr,{n},{e},0.001\nCa,{n},49000,0.1"),
}
WITHOUT_ERRORS = {
    "defects, not uncertainties": table("n,Obs,delta", "{n},{e},{delta}"),
    "the same without a header": table("", "{n} {e} {delta}"),
    "an unknown column": table("n,energy,signal", "{n},{e},0.5"),
    "footnotes": table("", "{n}  {e}*"),
    "a superscript footnote": table("n,energy", "{n},{e}¹"),
    "a signed error": table("n,Eobs,Ecalc,error", "{n},{e},{calc},-0.01"),
    "a residual called delta E": table("n,E_exp,E_calc,DeltaE", "{n},{e},{calc},{residual}"),
    "the same in MHz": table(
        "n,E_exp (cm-1),E_calc (cm-1),error (MHz)", "{n},{e},{calc},{residual_mhz}"
    ),
    "a transition called sigma": table("n,sigma_vac,E", "{n},{transition},{e}"),
    "no unit": table("n,level", "{n},{au}"),
    "binding energies": table("n,binding energy (GHz)", "{n},{binding}"),
    "negative energies": table("n,E/h [GHz]", "{n},-{binding}"),
    "defects": table("n,quantum defect", "{n},{delta}"),
    "effective n": table("n,n*", "{n},{nu}"),
    "vacuum wavelengths": table("n,λ_vac (nm)", "{n},{nm}"),
    "two photons": table("n,two-photon vacuum wavelength (nm)", "{n},{nm2}"),
}
