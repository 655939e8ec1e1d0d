WRONG = {
    "uplink_margin_db": [
        ("levels + change", "levels", "downlink's margin"),
        ("levels + change", "levels - change", "less than the radio"),
        (" - SENSITIVITY_DBM", "", "Subtract the sensitivity"),
        (
            "change) / 10) / 1000\n    return ",
            "0) / 10) / 1000\n    return change + ",
            "Lower the levels first",
        ),
    ]
}
