WRONG = {
    "as_built": [
        ("np.exp(2j", "np.exp(-2j", "*shorter* path"),
        (" + np.cos(theta_r)", "", "The way out"),
        (" * earlier", "", "as planned"),
    ]
}
