"""Lists of states that several test files run over."""

import rydexplore as rx

SERIES = [(row["atom"], row["series"]) for row in rx.catalogue()]
WITH_C6 = [(row["atom"], row["series"]) for row in rx.catalogue() if row["c6"] != "no"]


def scaled_c6(state, *label, **options):
    pair = rx.Pair(state, **options)
    return pair.c6(*label, unit="au") / pair.a.n**11
