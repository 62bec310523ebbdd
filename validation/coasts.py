"""A seeded generator of realistic coasts, each with a wave, a tide and a gauge on land."""

import numpy as np

KINDS = ("dike", "sea wall", "dune", "reef", "lagoon", "cliff", "plain", "long shelf")
WAVES = ("pulse", "n_wave", "record")


def generate(seed: int) -> dict:
    """A scenario. Kinds of coast and of wave take turns; all else is drawn from the seed."""
    random = np.random.default_rng(seed)

    def draw(low: float, high: float) -> float:
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    kind = KINDS[seed % len(KINDS)]
    land, sea = _land(kind, draw), _sea(kind, draw)
    x = np.concatenate([-np.cumsum(land[:, 0])[::-1], [0], np.cumsum(sea[:, 0])])
    z = np.concatenate([land[::-1, 1], [0], sea[:, 1]])
    gauge = -land[:-2, 0].sum() - draw(0.05, 0.3) * min(land[-2, 0], 1000)
    gauge = -0.7 * land[0, 0] if kind == "cliff" else gauge
    if seed % 5 == 4:  # as a survey gives it: thousands of points, with 2 cm of noise
        dense = np.union1d(x, np.sinh(np.linspace(*np.arcsinh(x[[0, -1]] / 300), 3000)[1:-1]) * 300)
        x, z = dense, np.interp(dense, x, z) + random.normal(0, 0.02, len(dense))
    # The height is drawn as it would be in 50 m of water, by Green's law.
    height, period = draw(0.3, 3) * (50 / -z[-1]) ** 0.25, draw(400, 2400)
    return {
        "title": f"{kind}, {WAVES[seed % len(WAVES)]}",
        "wave": _wave(WAVES[seed % len(WAVES)], height, period, random),
        "coast": {
            "model": "profile",
            "points": np.column_stack([x, z]),
            "manning": draw(0.02, 0.04),
            "water_level": random.uniform(-0.4, 1.0),
            "extend_land": True,
        },
        "shoreline": {"model": "shallow_water"},
        "output": {"gauges": [gauge], "origin": "datum", "steps": 2},
    }


def _land(kind: str, draw) -> np.ndarray:
    """Going inland, each stretch's length and its end's level. The last but one has the gauge."""
    ground, beach = draw(1.3, 2.5), draw(15, 60)
    hinterland = [(draw(300, 1500), ground + draw(0.3, 2)), (draw(300, 1000), 20)]
    crest = ground + draw(1, 4)
    if kind == "dike":
        front, back = (crest - 1.2) * draw(3, 6), (crest - ground) * draw(2, 4)
        stretches = [(beach, 1.2), (front, crest), (draw(3, 10), crest), (back, ground)]
    elif kind == "sea wall":
        stretches = [(beach, 1.2), (0.1, crest), (draw(0.5, 2), crest), (0.1, ground)]
    elif kind == "dune":
        stretches = [(2 * beach, 2), (draw(15, 50), crest + 1), (draw(30, 80), ground)]
    elif kind == "lagoon":  # its barrier is a sand bar, under water
        stretches = [(2 * beach, ground)]
    elif kind == "cliff":
        top = draw(8, 40)
        return np.array([(beach, 2), (top * draw(0.3, 1.5), top), (500, top + 10)])
    elif kind == "plain":
        return np.array([(beach, 1.5), (draw(1500, 6000), 7), (1000, 20)])
    else:
        return np.array([(beach, 2), (draw(100, 600), 10), (300, 25)])
    return np.array(stretches + hinterland)


def _sea(kind: str, draw) -> np.ndarray:
    """Going seaward, each stretch's length and the level at its end."""
    if kind == "reef":
        flat, edge = draw(1, 3), draw(0.6, 1)
        reef = [(draw(15, 50), -flat), (draw(150, 1000), -flat - 0.3), (draw(10, 40), -edge)]
        return np.array([*reef, (draw(50, 300), -30), (draw(300, 1500), -draw(60, 150))])
    if kind == "lagoon":
        depth, bar = draw(2, 6), draw(0.7, 1.5)
        lagoon = [(draw(50, 200), -depth), (draw(400, 2500), -depth), (draw(40, 150), -bar)]
        return np.array([*lagoon, (draw(30, 150), -bar), (draw(300, 900), -10), (4000, -40)])
    if kind == "long shelf":
        depth = draw(20, 50)
        return np.array([(draw(500, 2000), -0.6 * depth), (draw(15e3, 80e3), -depth), (8e3, -200)])
    bar = [(draw(80, 200), -3), (50, -1.8), (60, -4)] if kind == "dune" else []
    return np.array([*bar, (draw(250, 1200), -8), (draw(2000, 10000), -draw(30, 100))])


def _wave(kind: str, height: float, period: float, random: np.random.Generator) -> dict:
    if kind == "pulse":
        return {"model": "solitary", "height": height, "period": period}
    if kind == "n_wave":
        leading = random.choice(["trough", "crest"])
        return {
            "model": "n_wave",
            "height": height,
            "period": 1.5 * period,
            "leading": str(leading),
        }
    time = np.linspace(0, 5 * period, 400)  # a dying train of three periods, as at a buoy
    waves = np.sin(2 * np.pi * np.outer(time / period, [1, 0.57, 1.9]) + random.uniform(0, 7, 3))
    level = waves @ [1, 0.5, 0.25] * (time / period) ** 2 * np.exp(-((time / period / 1.3) ** 1.5))
    data = {"time [s]": time, "level [m]": height * level / np.abs(level).max()}
    return {"model": "record", "data": data, "detide": False}
