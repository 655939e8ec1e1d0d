WRONG = {
    "twice_reflected": [
        ("2 * second - image", "image", "one reflection"),
        ("2 * second - image", "2 * second - tx[1]", "Mirror its image"),
        ("2 * second - image", "2 * first - (2 * second - tx[1])", "wrong order"),
    ]
}
