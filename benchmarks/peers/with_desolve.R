# Solves the compiled city model with deSolve, once for each line of standard input:
#   method, how the daily rates arrive, whether there is a Jacobian, whether steps are fixed, rung, capacities...
# It writes the solutions to solution.bin, and answers with the CPU and elapsed seconds.
suppressMessages(library(deSolve))
dyn.load(paste0("city", .Platform$dynlib.ext))

numbers <- function(file) readBin(file, "double", file.size(file) / 8)
initial <- numbers("initial.bin")
scales <- numbers("scales.bin")
days <- 0:as.integer(commandArgs(trailingOnly = TRUE))
rates <- numbers("rates.bin")
invisible(.C("set_rates", rates))
forcings <- apply(matrix(rates, ncol = max(days)), 1, function(rate) cbind(days, c(rate, 0)), simplify = FALSE)

ways <- list(
  forcings = list(
    func = "forced", initforc = "set_forcings", forcings = forcings,
    fcontrol = list(method = "constant", rule = 2, f = 0)
  ),
  lookup = list(func = "looked_up"),
  events = list(func = "held", events = list(func = "next_day", time = days[-1]))
)

arguments_for <- function(method, way, jacobian, fixed, rung) {
  given <- c(list(y = initial, times = days, dllname = "city", initfunc = "set_capacity"), ways[[way]])
  if (jacobian) given <- c(given, list(jacfunc = "jacobian", jactype = "fullusr"))
  if (!method %in% rkMethod()) {
    return(c(given, list(method = method, rtol = rung, atol = rung * scales)))
  }
  # Without dense output a Runge-Kutta method ends a step at each day's end.
  tableau <- rkMethod(method, densetype = NULL, varstep = !fixed)
  tableau$d <- NULL
  accuracy <- if (fixed) list(hini = 1 / rung) else list(rtol = rung, atol = rung * scales, hini = 1)
  c(given, list(method = tableau), accuracy)
}

cat(format(packageVersion("deSolve")), "\n")
input <- file("stdin", "r")
while (length(line <- readLines(input, 1))) {
  words <- strsplit(line, " ")[[1]]
  given <- arguments_for(words[1], words[2], words[3] == "True", words[4] == "True", as.numeric(words[5]))
  # The Fortran solvers print their complaints.
  capture.output(seconds <- system.time(
    runs <- lapply(as.numeric(words[-(1:5)]), function(capacity) do.call(ode, c(given, parms = capacity)))
  ))
  whole <- function(run) if (nrow(run) == length(days)) t(run[, -1]) else rep(NaN, length(initial) * length(days))
  writeBin(as.double(unlist(lapply(runs, whole))), "solution.bin")
  cat(seconds[["user.self"]] + seconds[["sys.self"]], seconds[["elapsed"]], "\n")
  flush(stdout())
}
