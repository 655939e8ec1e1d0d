WRONG = {
    "compass_bearing": [
        ("- turn_deg", "+ turn_deg", "anticlockwise turn"),
        ("np.arctan2(east, north)", "np.arctan2(north, east)", "measured from east"),
        ("< 0:", "> 0:", "faces into the wall"),
        (" % 360", "", "from 0 to 360"),
    ]
}
