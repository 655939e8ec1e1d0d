WRONG = {
    "scattering_width": [
        ("np.exp(1j * K", "np.exp(-1j * K", "wrong sign"),
        ("np.sin(alpha)", "0", "The incident wave"),
        ("np.sin(beta)", "0", "must reach Rx"),
    ]
}
