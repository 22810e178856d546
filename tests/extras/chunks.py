"""A text cut at random places."""


def chunked(text, rng):
    most = rng.choice([3, 12, 200])
    cuts = [0]
    while cuts[-1] < len(text):
        cuts.append(cuts[-1] + rng.randint(0, most))
    return [text[start:end] for start, end in zip(cuts, cuts[1:], strict=False)]
