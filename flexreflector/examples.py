"""The paper's four sites, as scenes.

All use λ = 0.125 m (the paper's rounding of 2.4 GHz), plates of 1.25 m × 0.625 m and 30 dBm.
The paper gives no rail, so the rails are our choice.
"""

from dataclasses import replace

from .scene import Plate, Scene
from .targets import Point, Rectangle

__all__ = ["SITE_A", "SITE_B", "SITE_C", "SITE_D"]

#: One receiver, farther from the rail than the transmitter. Figures 3, 4 and 5.
SITE_A = Scene(
    tx=(0, -50),
    target=Point(100, -150),
    plate=Plate(width=1.25, height=0.625),
    wavelength=0.125,
    tx_power_dbm=30,
    rail=(-100, 250),
)

#: One receiver, nearer to the rail than the transmitter. Figures 6 and 7.
SITE_B = replace(SITE_A, tx=(0, -150), target=Point(100, -60))

#: A small area for one plate. Figure 8 varies its length; here it is 10 m.
SITE_C = replace(SITE_A, target=Rectangle(center=(100, -75), size=(10, 10)), rail=(0, 100))

#: A large area that needs several plates. Figures 9 and 10.
SITE_D = replace(SITE_A, target=Rectangle(center=(100, -150), size=(100, 50)))
