"""One file a family, and their registry."""

from riada.frequency.distributions.family import Family
from riada.frequency.distributions.gev import Gev
from riada.frequency.distributions.gumbel import GUMBEL
from riada.frequency.distributions.log_gumbel import LogGumbel
from riada.frequency.distributions.tcev import TCEV
from riada.frequency.distributions.weibull import Weibull

FAMILIES: dict[str, Family] = {
    family.name: family for family in (TCEV, GUMBEL, LogGumbel(), Weibull(), Gev())
}
