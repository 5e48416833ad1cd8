# Writes a generated table of log2 intensities, and what limma and MASS make of it.
# Run it in this folder: Rscript make.R
library(limma)

set.seed(1)
rows <- 150
level <- rnorm(rows, 22, 2)
x <- sapply(1:4, function(run) {
  level + rnorm(1, 0, 0.5) + rnorm(1, 0, 0.1) * (level - 22) +
    rnorm(1, 0, 0.02) * (level - 22)^2 + 0.15 * rt(rows, 3)
})
x[runif(length(x)) < plogis(19.5 - x)] <- NA
x <- round(x[rowSums(!is.na(x)) > 0, ], 2)  # Rounding makes ties.
colnames(x) <- paste0("run", 1:4)

save <- function(values, name) {
  write.table(round(values, 6), paste0(name, ".tsv"), sep = "\t", quote = FALSE, row.names = FALSE)
}
save(x, "input")
save(log2(normalizeMedianValues(2^x)), "median")
save(normalizeQuantiles(x), "quantile")
save(normalizeCyclicLoess(x, span = 0.7, iterations = 3, method = "fast"), "loess")

shared <- rowSums(!is.na(x)) > 1
reference <- apply(x, 1, median, na.rm = TRUE)
save(apply(x, 2, function(run) {
  line <- coef(MASS::rlm(run ~ reference, subset = shared, acc = 1e-10, maxit = 200))
  (run - line[1]) / line[2]
}), "rlr")
