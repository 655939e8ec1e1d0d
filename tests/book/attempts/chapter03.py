WRONG = {
    "astride": [
        (" + 0.5", "", "half a step"),
        ("1.25 + gap", "1.25", "touch"),
    ]
}
