WRONG = {
    "best_with_stops": [
        ("-limit, limit", "-9, 9", "beyond the stop"),
        ("x, omega, rx)", "x, rotation(SITE_A, x, rx), rx)", "before you search"),
    ]
}
