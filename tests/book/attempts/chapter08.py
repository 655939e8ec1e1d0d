WRONG = {
    "turns_for": [
        ("start = step.lobe_end", "pass", "Move the start point on"),
        ("return turns", "return turns[:-1]", "The last plate"),
        ("return turns", "return np.degrees(turns)", "radians"),
    ]
}
