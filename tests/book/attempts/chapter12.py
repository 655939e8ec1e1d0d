WRONG = {
    "landing": [
        ("(1.5 - 10)", "(0 - 10)", "meets the ground"),
        ("(1.5 - 10)", "(10 - 1.5)", "behind the wall"),
        ("centre + reach * e_r", "reach * e_r", "own position"),
    ]
}
