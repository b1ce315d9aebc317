suppressMessages(library(glasso))
args <- commandArgs(TRUE)
r <- cor(as.matrix(read.csv(args[1], header = FALSE)))
lambda <- as.numeric(args[2])
seconds <- min(replicate(2, system.time(fit <<- glasso(r, lambda, penalize.diagonal = FALSE))[["elapsed"]]))
precision <- (fit$wi + t(fit$wi)) / 2
above <- precision[upper.tri(precision)]
objective <- sum(r * precision) - determinant(precision)$modulus + 2 * lambda * sum(abs(above))
cat(seconds, sprintf("%d edges, objective %.6f\n", sum(above != 0), objective))
