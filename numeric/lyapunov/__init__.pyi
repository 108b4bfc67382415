from .simulation import Motion as Motion
from .simulation import simulate as simulate
from .squares import sum_of_squares as sum_of_squares
