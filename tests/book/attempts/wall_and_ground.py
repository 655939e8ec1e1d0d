WRONG = {
    "wall_needed": [
        ("q = tx[1] / (", "q = corners[:, 1] / (", "nearer to the wall"),
        ("h.max()", "h.min()", "highest specular point"),
        ("tx[1] / (tx[1] + corners[:, 1])", "0.5", "half way"),
    ]
}
