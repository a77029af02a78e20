NAMES = {"algebra.diophantine": ("diophantine", "bezout")}
