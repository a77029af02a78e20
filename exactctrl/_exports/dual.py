NAMES = {
    "algebra.diophantine": ("diophantine", "bezout"),
    "systems.realizability": ("is_realizable", "realize"),
}
