# The time of one birth-death step, which rates every edge.
suppressMessages(library(BDgraph))
args <- commandArgs(TRUE)
x <- scale(as.matrix(read.csv(args[1], header = FALSE)))
steps <- as.integer(args[2])
set.seed(1)
seconds <- system.time(capture.output(
  fit <- bdgraph(x, iter = steps, burnin = steps - 1, g.prior = 2 / (ncol(x) - 1), cores = 1)
))[["elapsed"]]
cat(seconds / steps, sprintf("%d edges after %d steps\n", sum(fit$last_graph) / 2, steps))
