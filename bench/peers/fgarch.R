suppressMessages(library(fGarch))
x <- scan(commandArgs(TRUE)[1], quiet = TRUE)
seconds <- min(replicate(5, system.time(fit <<- garchFit(~ garch(1, 1), data = x, trace = FALSE))[["elapsed"]]))
cat(seconds, sprintf("log L %.6f\n", -fit@fit$llh))
