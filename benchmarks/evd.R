# Times evd for benchmarks/peers.py: Rscript evd.R fit|profile FILE, with a station's flows a line.
# Prints a line a station: its CPU seconds, and its log-likelihood or NA where evd gave up.

suppressMessages(library(evd))
arguments <- commandArgs(trailingOnly = TRUE)
stations <- lapply(strsplit(readLines(arguments[2]), " "), as.numeric)
most_seconds <- 2
cpu_seconds <- function() sum(proc.time()[1:2])

work <- switch(arguments[1],
  fit = function(flows) fgev(flows),
  profile = function(flows) {
    # Its walk along the profile may never end.
    setTimeLimit(cpu = most_seconds)
    on.exit(setTimeLimit())
    fitted <- fgev(flows, prob = 0.01)
    confint(profile(fitted, which = "quantile"))
    fitted
  }
)

timed <- function(flows) {
  # On flows as they come, evd is slower and often finds its information matrix singular.
  unit <- mean(flows)
  scaled <- flows / unit
  start <- cpu_seconds()
  fitted <- tryCatch(work(scaled), error = function(error) NULL)
  seconds <- cpu_seconds() - start
  reached <- if (is.null(fitted)) NA else -fitted$deviance / 2 - length(flows) * log(unit)
  c(if (seconds < 0.9 * most_seconds) seconds else NA, reached)
}

options(warn = -1)
sink(nullfile())
warm <- lapply(head(stations, 3), timed)
rows <- sapply(stations, timed)
sink()
cat(sprintf("%.6f %.8f\n", rows[1, ], rows[2, ]), sep = "")
