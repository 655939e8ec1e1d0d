WRONG = {
    "spread_ns": [
        ("np.abs(gains) ** 2", "np.abs(gains)", "by amplitude"),
        ("(delays - mean)", "delays", "Subtract the mean"),
        ("1e9 * ", "", "in seconds"),
    ]
}
