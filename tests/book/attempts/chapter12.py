WRONG = {
    "landing": [
        ("(RX_HEIGHT - MOUNT_HEIGHT)", "(0 - MOUNT_HEIGHT)", "meets the ground"),
        ("(RX_HEIGHT - MOUNT_HEIGHT)", "(MOUNT_HEIGHT - RX_HEIGHT)", "behind the wall"),
        ("centre + reach * e_r", "reach * e_r", "own position"),
    ]
}
