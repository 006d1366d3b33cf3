"""Damaged input for the readers. Hypothesis shrinks a failure to the fewest and plainest edits."""

from hypothesis import strategies as st

PIECES = [*"0123456789 \t\n.,;:=&%+-/|()[]{}\"'#\\^_$e*²₁⟩½٣\0é", "nan", "inf", "1e308", "1e-320"]
PIECES += ["9" * 400, "9" * 5000, "[" * 50, ".a" * 50, " " * 300, "true", "[]", "{}", "1979-05-27"]


@st.composite
def mangled(draw, samples):
    """One of some texts or files, with up to three pieces put in, replaced, repeated or cut."""
    text = samples[draw(st.integers(0, len(samples) - 1))]
    pieces = st.sampled_from(PIECES) | st.text(max_size=1)
    if isinstance(text, bytes):
        pieces = pieces.map(str.encode) | st.binary(max_size=1)
    for _ in range(draw(st.integers(1, 3))):
        at, start = draw(st.integers(0, len(text))), draw(st.integers(0, len(text)))
        piece = draw(pieces | st.just(text[start : start + 30]))
        text = text[:at] + piece + text[at + draw(st.sampled_from([0, 1, 4])) :]
    return text
