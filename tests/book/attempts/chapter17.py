WRONG = {
    "best_of_three": [
        ("10 ** (readings / 10)", "readings", "into powers first"),
        ("np.exp(2j", "np.exp(-2j", "wrong way"),
        (" / (2 * np.pi) % 1", "", "in radians"),
        (" % 1", "", "between 0 and 1"),
    ]
}
