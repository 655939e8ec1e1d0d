WRONG = {
    "pair_spacing": [
        ("max(for_rx, for_tx)", "for_rx", "lean the other way"),
        ("max(for_rx, for_tx)", "min(for_rx, for_tx)", "take the larger"),
        ("1.25 / 2", "1.25", "half its width"),
    ]
}
