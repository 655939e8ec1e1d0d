WRONG = {
    "two_channels": [
        ("np.cos(z)", "np.sinc(z / np.pi)", "whole band"),
        ("np.cos(z)", "np.cos(2 * z)", "half of the gap"),
        ("abs(np.cos(z))", "np.cos(z)", "Take its size"),
        ("max(total, 0)", "total", "cannot be negative"),
    ]
}
