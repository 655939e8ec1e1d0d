WRONG = {
    "stepped": [
        ("2 * forward", "forward", "on the way out"),
        ("+ 2 * forward", "- 2 * forward", "same sign"),
        (") ** 2", ")", "Square it"),
    ]
}
