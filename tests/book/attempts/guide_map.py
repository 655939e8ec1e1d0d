WRONG = {
    "least_mast": [
        ("needed.max()", "needed.min()", "every roof"),
        ("needed.max()", "roofs.max()", "slopes"),
        ("max(needed.max(), 0)", "needed.max()", "lower than the ground"),
        ("(roofs - t * plate_height) / (1 - t)", "(roofs - (1 - t) * plate_height) / t", "weight"),
    ]
}
