WRONG = {
    "water_filled": [
        ("shares[-1] > 0", "True", "negative share"),
        ("1 + shares * used", "1 + used / count", "equally"),
        ("1 + shares * used", "1 + used", "add up to 1"),
        ("np.log2", "np.log", "base 2"),
    ]
}
