WRONG = {
    "along_a_road": [
        ("- edge)", "- 0.05)", "still ends at -h"),
        ("SITE_D, edge", "SITE_D, 0.05", "still starts at +h"),
        ("return plates", "return plates[:-1]", "last plate"),
    ]
}
