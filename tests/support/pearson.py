"""The standard Pearson III in 30 digits, of which a skew near zero leaves plenty."""

import mpmath


@mpmath.workdps(30)
def pearson_density(z, skew):
    z, skew = mpmath.mpf(float(z)), mpmath.mpf(float(skew))
    if skew == 0:
        return float(mpmath.npdf(z))
    shape = 4 / skew**2
    if (y := shape + 2 * z / skew) <= 0:
        return 0.0
    log_gamma_density = (shape - 1) * mpmath.log(y) - y - mpmath.loggamma(shape)
    return float(mpmath.exp(log_gamma_density) * 2 / abs(skew))
