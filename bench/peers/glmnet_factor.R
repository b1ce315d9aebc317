# One cross-validated lasso for each column on those before it. The file's last column gives each row's fold.
suppressMessages(library(glmnet))
table <- as.matrix(read.csv(commandArgs(TRUE)[1], header = FALSE))
folds <- table[, ncol(table)]
x <- table[, -ncol(table)]
kept <- 0
squares <- 0
# glmnet needs two predictors, so the second column's regression is left out.
times <- system.time(for (j in 3:ncol(x)) {
  fit <- cv.glmnet(x[, 1:(j - 1)], x[, j], foldid = folds, intercept = FALSE, standardize = FALSE)
  beta <- as.vector(coef(fit, s = "lambda.min"))[-1]
  kept <- kept + sum(beta != 0)
  squares <- squares + mean((x[, j] - x[, 1:(j - 1)] %*% beta)^2)
})
seconds <- if (Sys.getenv("COVARIA_BENCH_CLOCK") == "cpu") times[["user.self"]] else times[["elapsed"]]
cat(seconds, sprintf("%d coefficients, residual variance %.4f\n", kept, squares / (ncol(x) - 2)))
