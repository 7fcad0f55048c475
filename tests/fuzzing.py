"""Damaged texts for the parsers that we wrote. Each run makes the same ones, unless `make fuzz` asks for more."""

import os
import random

ROUNDS = int(os.environ.get("BIANMU_FUZZ_ROUNDS", "1"))
SEED = os.environ.get("BIANMU_FUZZ_SEED", "0")
# Digits that int() and \d disagree on, characters that folding lengthens, controls, and the signs of Turtle and SPARQL.
AWKWARD = [
    *"²½①⑩Ⅷ٣९𝟗〇零两十百千廿卅万０９İßﬁ㍿℃\u200b\u200d\ufeff\u3000\u00a0\u2028\x85\x0b\x1f\t\r\n 𠮷😀\ufffd\uffff",
    *"\"'\\<>{}[]()（）【】《》|^`#%&?~*+-−—–/.,，、;；:：=＝@$_",
    *[
        "",
        "0",
        "00",
        "-0",
        "-1",
        "99",
        "1e999",
        "nan",
        "inf",
        "9" * 20,
        "9" * 5000,
        "..",
        '"""',
        "\\u0041",
        "{0}",
        "%s",
    ],
]


def _damaged(text, pieces, chance):
    start = chance.randint(0, len(text))
    end = min(start + chance.choice((0, 0, 1, 1, 2, 5, 30)), len(text))
    replacement = chance.choice((chance.choice(AWKWARD), chance.choice(pieces), text[start:end] * 2, ""))
    return text[:start] + replacement + text[end:]


def mutants(originals, pieces, count, most_changes=3, salt=""):
    """Yield texts that are each an original with a few stretches cut, doubled, or replaced by a piece."""
    chance = random.Random(f"{SEED} {salt}")
    for _ in range(count * ROUNDS):
        text = chance.choice(originals)
        for _ in range(chance.randint(1, most_changes)):
            text = _damaged(text, pieces, chance)
        yield text
