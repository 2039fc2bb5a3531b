"""One file a family, and their registry."""

from riada.frequency.distributions.double_gumbel import DoubleGumbel
from riada.frequency.distributions.ev4 import Ev4
from riada.frequency.distributions.family import Family
from riada.frequency.distributions.gamma import Gamma
from riada.frequency.distributions.gev import Gev
from riada.frequency.distributions.glo import Glo
from riada.frequency.distributions.gpa import Gpa
from riada.frequency.distributions.gumbel import GUMBEL
from riada.frequency.distributions.ln3 import Ln3
from riada.frequency.distributions.ln4 import Ln4
from riada.frequency.distributions.log_gumbel import LogGumbel
from riada.frequency.distributions.lognormal import Lognormal
from riada.frequency.distributions.lp3 import LP3
from riada.frequency.distributions.mixed_gumbel import MixedGumbel
from riada.frequency.distributions.p3 import P3
from riada.frequency.distributions.sqrt_etmax import SqrtEtmax
from riada.frequency.distributions.tcev import TCEV
from riada.frequency.distributions.tdf import Tdf
from riada.frequency.distributions.wakeby import WAKEBY
from riada.frequency.distributions.weibull import Weibull

FAMILIES: dict[str, Family] = {
    family.name: family
    for family in (
        TCEV, GUMBEL, LogGumbel(), Weibull(), Gev(), Ev4(), Ln4(), Tdf(), Glo(), Gpa(), Lognormal(),
        Ln3(), Gamma(), P3(), LP3, WAKEBY, SqrtEtmax(), DoubleGumbel(), MixedGumbel(),
    )
}  # fmt: skip
