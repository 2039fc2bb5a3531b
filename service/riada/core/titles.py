"""The API's names in a hydrologist's words, for the page, reports and messages."""

#: Of methods, intervals, scores, tests and analyses, as they stand in a sentence.
TITLES = {
    "ml": "maximum likelihood",
    "lmoments": "L-moments",
    "real_moments": "moments of the flows",
    "ema": "expected moments (Bulletin 17C)",
    "bayes": "Bayesian inference",
    "given": "given parameters",
    "frances": "the method of Francés",
    "rossi": "the method of Rossi",
    "arnell_gabriele": "the method of Arnell and Gabriele",
    "joint_ml": "joint maximum likelihood",
    "hierarchical": "a hierarchical model",
    "index_flood": "the index-flood method",
    "crlb": "Cramér-Rao bound",
    "observed": "observed information",
    "profile": "profile likelihood",
    "credible": "credible interval",
    "mgbt": "the multiple Grubbs-Beck test",
    "francou_rodier": "the envelope of Francou and Rodier",
    "max_observed": "the largest flood",
    "generic_equation": "the generic equation",
    "aic": "AIC",
    "bic": "BIC",
    "wald_wolfowitz": "Wald-Wolfowitz",
    "mann_kendall": "Mann-Kendall",
    **{name: name.upper() for name in ("gev", "glo", "gpa", "tcev", "tdf", "ev4")},
    **{name: name.upper() for name in ("lp3", "p3", "ln3", "ln4")},
    "gumbel": "Gumbel",
    "sqrt_etmax": "SQRT-ETmax",
    "log_gumbel": "log-Gumbel",
    "mixed_gumbel": "mixed Gumbel",
    "double_gumbel": "double Gumbel",
}
#: What people see in place of an option's name, or of `option=value`: the page's labels.
LABELS = {
    "years.start": "First year to use",
    "years.end": "Last year to use",
    "years.exclude": "Years to leave out",
    "years.exclude_regulated": "Peaks coded regulated or urban",
    "low_outliers": "Low outliers",
    "peaks_threshold": "Use only peaks over",
}
#: Where a command's flag is not the option's own name. None for an option that has no flag.
FLAGS: dict[str, str | None] = {
    "models": "--model",
    "interval.level": "--level",
    "index.years": "--index-years",
    "years.start": "--years",
    "years.end": "--years",
    "years.exclude": "--exclude-years",
    "years.exclude_regulated": "--exclude-regulated",
    **dict.fromkeys(("start", "optimizer", "parameters", "lower_limit", "covariates", "at")),
}


def title_of(name: str) -> str:
    return TITLES.get(name) or name.replace("_", " ")


def flag_of(option: str) -> str:
    """An option with no flag is given by --set, under its own name."""
    usual = None if "." in option else f"--{option.replace('_', '-')}"
    return FLAGS.get(option, usual) or option
