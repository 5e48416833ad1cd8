# Writes the inputs and R's answers beside this script. Run it here: Rscript make.R
# The stored files are from ROTS 1.26.0, limma 3.54 and pROC 1.18.
suppressMessages({library(ROTS); library(limma); library(pROC)})
save <- function(x, name) write.table(x, name, sep = "\t", quote = FALSE, row.names = FALSE, na = "")

# 400 rows of log2 intensities with unequal variances, 40 of them changed, 6% missing.
set.seed(1)
group <- rep(1:2, c(4, 5))
x <- rnorm(400, 22, 2) + matrix(rnorm(3600), 400) * 0.25 * sqrt(6 / rchisq(400, 6))
x[1:40, group == 2] <- x[1:40, group == 2] + runif(40, -2, 2)
x[runif(3600) < 0.06] <- NA
x[391:394, 1:3] <- NA
x[395:397, 1:4] <- NA
x[398, -c(1, 9)] <- NA
x <- round(x, 3)
colnames(x) <- c(paste0("a", 1:4), paste0("b", 1:5))
save(x, "values.tsv")

ok <- rowSums(!is.na(x[, group == 1])) > 1 & rowSums(!is.na(x[, group == 2])) > 1
spread <- function(v) replace(rep(NA, nrow(x)), ok, v)
welch <- apply(x[ok, ], 1, function(r) unlist(t.test(r[group == 2], r[group == 1])[c(1, 3)]))
means <- suppressWarnings(lmFit(x, model.matrix(~ 0 + factor(group))))
fit <- eBayes(contrasts.fit(means, c(-1, 1)))
fixed <- ROTS(x[ok, ], group, B = 2000, a1 = 0.3, a2 = 1, seed = 1, verbose = FALSE)
best <- ROTS(x[ok, ], group, B = 1000, seed = 1, verbose = FALSE)
cat("ROTS chose", best$a1, best$a2, "\n")
save(signif(data.frame(
  welch_t = spread(welch[1, ]), welch_p = spread(welch[2, ]),
  welch_fdr = spread(p.adjust(welch[2, ], "BH")),
  limma_t = fit$t[, 1], limma_p = fit$p.value[, 1], limma_fdr = p.adjust(fit$p.value[, 1], "BH"),
  rots_d = spread(fixed$d), rots_p = spread(fixed$pvalue), rots_fdr = spread(fixed$FDR),
  rots_optimised_d = spread(best$d)
), 12), "answers.tsv")

# Scores with no ties, with many, and with a poor rival.
set.seed(2)
spiked <- rep(c(1, 0), c(40, 263))
scores <- data.frame(spiked, plain = round(rnorm(303) + 2 * spiked, 5))
scores$tied <- round(scores$plain)
scores$rival <- round(scores$plain + rnorm(303, 0, 0.7), 5)
save(scores, "scores.tsv")
curve <- function(s) roc(spiked, s, levels = 0:1, direction = "<",
                         partial.auc = c(1, 0.9), partial.auc.correct = TRUE)
curves <- lapply(scores[-1], curve)
test <- roc.test(curves$plain, curves$rival, method = "bootstrap", boot.n = 4000, progress = "none")
save(data.frame(lapply(curves, function(r) as.numeric(r$auc)), p_value = test$p.value), "paucs.tsv")
