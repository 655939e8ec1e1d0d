WRONG = {
    "level_reached": [
        ("(1 - share)", "share", "Count from the other end"),
        ("int((1 - share) * len(ordered))", "0", "the worst case"),
        ("fr.to_dbm(watts)", "fr.to_dbm(watts) - 30", "Add 30"),
    ]
}
