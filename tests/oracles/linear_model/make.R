# Writes the inputs and limma's answers beside this script. Run it here: Rscript make.R
# The stored files are from limma 3.54.1.
library(limma)
save <- function(x, name) write.table(x, name, sep = "\t", quote = FALSE, row.names = FALSE, na = "")

# Five subjects in each of three groups, measured in three unbalanced batches.
set.seed(1)
runs <- data.frame(
  run = paste0("r", 1:15), group = rep(c("a", "b", "c"), each = 5), subject = rep(1:5, 3),
  batch = c(1, 1, 1, 2, 3, 1, 2, 2, 3, 3, 2, 3, 1, 3, 3), age = sample(20:70, 15)
)
save(runs, "design.tsv")
n <- 40
noise <- function(columns, sd) matrix(rnorm(n * columns, 0, sd), n)
x <- rnorm(n, 22, 2) + noise(15, 0.25) * sqrt(4 / rchisq(n, 4)) + noise(5, 0.3)[, runs$subject] +
  noise(3, 0.3)[, runs$batch] + noise(1, 0.01) %*% runs$age + noise(3, 0.4)[, rep(1:3, each = 5)]
x <- round(x, 3)
colnames(x) <- runs$run
gappy <- replace(x, runif(n * 15) < 0.2, NA)
gappy[1, ] <- NA                 # No value.
gappy[2, 1:5] <- NA              # No value in the first group.
gappy[3, runs$subject == 1] <- NA  # A level of the factor is lost.
gappy[4, -c(1, 2, 8, 9, 15)] <- NA # No subject is in two groups.
gappy[5, ] <- replace(x[5, ], -c(1, 6), NA)  # One pair, and no residual.
save(x, "complete.tsv")
save(gappy, "gappy.tsv")

answers <- function(case, values, terms, groups) {
  d <- runs[runs$group %in% groups, ]
  y <- values[, d$run]
  others <- model.matrix(terms, d)
  member <- sapply(groups, function(g) as.numeric(d$group == g))
  moderated <- function(columns) eBayes(suppressWarnings(lmFit(y, cbind(others, member[, columns]))))
  # contrasts.fit is approximate with missing values, so each difference is made a coefficient.
  # As the last one, it is NA exactly where it cannot be estimated.
  pairs <- do.call(rbind, combn(groups, 2, simplify = FALSE, function(pair) {
    fit <- moderated(c(setdiff(groups, pair), pair[2]))
    k <- ncol(fit)
    data.frame(case, first_group = pair[1], second_group = pair[2], row = 1:n - 1,
               log2_fold_change = fit$coefficients[, k], statistic = fit$t[, k],
               p_value = fit$p.value[, k], fdr = p.adjust(fit$p.value[, k], "BH"))
  }))
  f <- p <- NA
  if (length(groups) > 2) {
    fit <- moderated(groups[-1])
    overall <- fit[, ncol(others) + 1:2]
    f <- overall$F
    p <- overall$F.p.value
    # limma's F is approximate in rows with gaps: there it is lm's, over limma's variance.
    for (i in which(rowSums(is.na(y)) > 0 & !is.na(f))) {
      f[i] <- anova(lm(y[i, ] ~ others), lm(y[i, ] ~ others + member))[2, "Sum of Sq"] / 2 / fit$s2.post[i]
      p[i] <- pf(f[i], 2, fit$df.prior + fit$df.residual[i], lower.tail = FALSE)
    }
  }
  cbind(pairs, f_statistic = f, f_p_value = p, f_fdr = p.adjust(p, "BH"))
}
two <- c("a", "b")
three <- c("a", "b", "c")
all <- rbind(
  answers("paired", x, ~ factor(subject), two),
  answers("batch", x, ~ factor(batch), two),
  answers("covariate", x, ~ age, two),
  answers("three groups", x, ~ factor(batch) + age, three),
  answers("missing values", gappy, ~ factor(subject), three)
)
all[-(1:4)] <- signif(all[-(1:4)], 9)
save(all, "answers.tsv")
