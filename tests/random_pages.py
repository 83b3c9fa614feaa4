"""Seeded random content streams, for the stock of resources in `drawn_pdfs`."""

import random

OPERATORS = (
    "q Q cm w J j M d gs m l c v y re h S s f F f* B B* b b* n W W* BT ET Tc Tw Tz TL Tf Tr Ts Td TD Tm T* Tj TJ ' \" "
    "CS cs SC SCN sc scn G g RG rg K k sh Do BMC BDC EMC BI ID EI d0 d1"
)
OPERANDS = (
    "0 1 -1 .5 72 7 99999999999 -0.0000001 (a) (ab) <00> [] [1 2] [(a) 9 (b)] << >> <</A/B>> null true / /OC /Missing "
    "/Gold /Duo /Tiles /Pattern /Shaded /Tiled /Stencil /Half /Masked /Over /Inks /Faint /Even /Squares /Helvetica"
)


def random_page(seed, *, inks=True, count=10):
    """A sound page of 72 points square: shapes, text and pictures, clipped, turned and blended."""
    rng = random.Random(seed)

    def figures(count, low=0.0, high=1.0):
        return " ".join(f"{rng.uniform(low, high):.2f}" for _ in range(count))

    def colour():
        if not inks:
            return rng.choice([f"{figures(3, 0.2, 0.9)} rg"] * 5 + ["/Pattern cs /RgbTiles scn"])
        plain = [f"{figures(4, 0, 0.45)} k"] * 5
        return rng.choice([*plain, f"/Gold cs {figures(1)} scn", "/Pattern cs /Shaded scn", "/Pattern cs /Tiled scn"])

    def shape():
        return rng.choice(
            [f"{figures(2, 0, 40)} {figures(2, 15, 40)} re", f"{figures(2, 0, 72)} m {figures(6, -30, 99)} c h"]
        )

    def mark():
        stroke = f"{figures(4, 0, 0.45)} K" if inks else f"{figures(3, 0.2, 0.9)} RG"
        picture = rng.choice(["Inks", "Faint", "Indexed"] if inks else ["Rgb"])
        return rng.choice(
            [
                f"{shape()} {rng.choice(['f', 'f*'])}",
                f"{shape()} f",
                f"{stroke} {figures(1, 4, 9)} w {shape()} S",
                f"BT /Squares {figures(1, 9, 20)} Tf 3 Tc {figures(2, 0, 50)} Td (aa) Tj [(a) -300 (a)] TJ ET",
                f"{figures(1, 15, 40)} 0 0 {figures(1, 15, 40)} {figures(2, 0, 40)} cm /{picture} Do",
            ]
        )

    states = ["", "", "/Half gs", "/Half gs", "/Multiply gs", "/Masked gs", "/Over gs" if inks else "/Screen gs"]
    turns, clips = ["", "", ".9 .3 -.3 .9 9 -9 cm"], lambda: rng.choice(["", "", f"{shape()} W n"])
    return "\n".join(
        f"q {rng.choice(turns)} {clips()} {rng.choice(states)} {colour()} {mark()} Q" for _ in range(count)
    )


def garbled_page(seed):
    """A sound page in which some tokens have been dropped, swapped or added."""
    rng = random.Random(seed)
    tokens = random_page(seed, inks=seed % 2, count=5).split()
    for _ in range(rng.randrange(1, 25)):
        place = rng.randrange(len(tokens))
        tokens[place : place + rng.randrange(2)] = rng.choices(
            rng.choice([OPERATORS, OPERANDS]).split(), k=rng.randrange(3)
        )
    return " ".join(tokens)
