WRONG = {
    "uplink_margin_db": [
        ("levels + change", "levels", "downlink's margin"),
        ("levels + change", "levels - change", "less than the radio"),
        ("levels + change)", "levels) + change", "Lower the levels first"),
    ]
}
