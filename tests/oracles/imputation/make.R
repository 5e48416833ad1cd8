# Makes the input and R's imputations of it. Run it in this folder: Rscript make.R
suppressMessages({library(pcaMethods); library(impute)})

# Log2 intensities of 260 proteins in 12 runs: a level, three patterns and noise.
set.seed(1)
rows <- 260; runs <- 12
x <- rnorm(rows, 24, 2) + matrix(rnorm(rows * 3, sd = 0.5), rows) %*% matrix(rnorm(3 * runs), 3)
x <- round(x + rnorm(rows * runs, sd = 0.2), 2)
for (row in 1:70) x[row, sample(runs, 1 + row %% 8)] <- NA
write.table(x, "input.tsv", sep = "\t", row.names = FALSE, col.names = FALSE)

gaps <- is.na(x)
lls <- function(...) t(completeObs(llsImpute(t(x), ...)))
# Each row in turn, while the other rows have their means in their gaps.
lls_from_all_rows <- function(...) t(sapply(seq_len(rows), function(row) {
  if (!anyNA(x[row, ])) return(x[row, ])
  others <- ifelse(gaps, rowMeans(x, na.rm = TRUE), x)
  others[row, ] <- x[row, ]
  completeObs(llsImpute(t(others), ...))[, row]
}))
bpca <- function(...) completeObs(pca(x, method = "bpca", ...))
svd <- function(...) t(completeObs(pca(t(x), method = "svdImpute", ...)))
results <- list(
  lls = lls(k = 150),
  lls_5 = lls(k = 5),
  lls_all_rows = lls_from_all_rows(k = 200),
  bpca = bpca(nPcs = runs - 1),
  bpca_3 = bpca(nPcs = 3),
  svd = svd(nPcs = 2),
  svd_3 = svd(nPcs = 3, threshold = 1e-4),
  knn = impute.knn(x, k = 10)$data,
  knn_2 = impute.knn(x, k = 2, rowmax = 0.9)$data
)
# A line per gap, run by run.
write.table(sapply(results, function(each) round(each[gaps], 8)), "imputed.tsv",
            sep = "\t", row.names = FALSE, quote = FALSE)
