# Affinity propagation as it is printed, on whole matrices.
textbook_ap <- function(s, p, lam = 0.9, convits = 100, maxits = 1000) {
  diag(s) <- p
  a <- r <- matrix(0, nrow(s), nrow(s))
  exemplars <- NULL
  for (it in seq_len(maxits)) {
    best <- cbind(seq_len(nrow(s)), max.col(a + s, "first"))
    rival <- matrix((a + s)[best], nrow(s), nrow(s))
    rival[best] <- pmax(apply(replace(a + s, best, -Inf), 1, max), -1e200)
    r <- lam * r + (1 - lam) * (s - rival)
    support <- pmax(r, 0) * (1 - diag(nrow(s)))
    update <- pmin(rep(diag(r) + colSums(support), each = nrow(s)) - support, 0)
    diag(update) <- colSums(support)
    a <- lam * a + (1 - lam) * update
    now <- which(unname(diag(a) + diag(r)) > 0)
    held <- if (identical(now, exemplars)) held + 1 else 1
    exemplars <- now
    if (held >= convits && length(now) > 0) break
  }
  list(it = it, idx = textbook_assignment(s, exemplars))
}

textbook_assignment <- function(s, exemplars) {
  join <- function(to) replace(to[max.col(s[, to, drop = FALSE], "first")], to, to)
  elect <- function(rows) rows[which.max(colSums(s[rows, rows, drop = FALSE]))]
  unname(join(vapply(split(seq_len(nrow(s)), join(exemplars)), elect, 1L)))
}

ap_outcome <- function(fit) {
  list(it = fit@it, idx = unname(fit@idx))
}
