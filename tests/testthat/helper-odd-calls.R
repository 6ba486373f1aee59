# Calls with odd arguments and damaged results. Odd arguments must give a valid value or a
# `clustrust_error`. A method checks only the fields that it reads, so a damaged result may give any
# value or error, but no crash, hang or internal error. That of `find_clusters()` must be ours.
# A seed fixes one call, so `odd_call(base_calls(), seed)` makes a reported one again.

odd_rows <- scale(USArrests)[1:12, ]

odd_tables <- local({
  X <- odd_rows
  list(
    no_rows = X[0, ], no_columns = X[, 0], one_row = X[1, , drop = FALSE], two_rows = X[1:2, ],
    one_column = X[, 1, drop = FALSE], one_cell = matrix(1), constant = X * 0 + 1, zeros = X * 0,
    duplicated = X[rep(1:2, 6), ], huge = X * 1e300, largest = sign(X) * 1.7e308, tiny = X * 1e-310,
    far = X + 1e15, one_na = replace(X, 5, NA), all_na = X * NA, one_inf = replace(X, 5, Inf),
    wide = t(X), unnamed = unname(X), na_names = `dimnames<-`(X, list(rep(NA, 12), rep(NA, 4))),
    logical = X > 0, text = matrix("a", 12, 4), complex = X + 1i, cube = array(1, c(12, 2, 2)),
    frame = as.data.frame(X), empty_frame = data.frame(), mixed_frame = data.frame(X, a = "a"),
    list_frame = data.frame(a = I(as.list(1:12)), b = 1:12), nested_frame = data.frame(a = I(X)),
    dates = data.frame(a = .Date(1:12)), dist = dist(X), table = table(1:12, rep(1:4, 3)),
    sparse = Matrix::Matrix(X * (X > 0), sparse = TRUE), diagonal = Matrix::Diagonal(12),
    square_zeros = matrix(0, 12, 12), square_na = matrix(NA_real_, 12, 12),
    square_forbidden = matrix(-Inf, 12, 12), square_huge = matrix(1e308, 12, 12),
    square_tiny = matrix(1e-320, 12, 12), lopsided = matrix(-(1:144), 12)
  )
})

odd_scalars <- list(
  null = NULL, na = NA, nan = NaN, na_text = NA_character_, inf = Inf, minus_inf = -Inf, zero = 0,
  one = 1, two = 2L, minus = -1, half = 0.5, many = 2^31 - 1, huge = 1e308, minus_huge = -1e308,
  tiny = 1e-310, yes = TRUE, no = FALSE, text = "a%s{b}", blank = "", bad_text = "\xff",
  none = numeric(), no_text = character(), pair = c(2, 1), with_na = c(1, NA), by_row = 1:12,
  texts = c("a", "b"), factor = factor("a"), complex = 1i, raw = as.raw(1), date = .Date(1),
  cell = matrix(2), list = list(1, "a"), empty_list = list(), nulls = vector("list", 12),
  fun = function(...) NULL, environment = emptyenv(), symbol = quote(a), formula = ~a
)

result_classes <- c(
  "cvxclust", "CARP", "CBASS", "ConvexClustering", "ConvexBiClustering", "ExClust", "AggExResult",
  "kmedians"
)

# A huge count of these is valid, and only takes long.
work_counts <- c("sweeps", "bimaxit", "max_iter", "maxits", "burn_in", "max_iter_phase_1")

# These hand objects that are not ours to other packages, whose errors are their own.
forwarders <- c(
  "cutree.default", "heatmap.default", "plot", "labels", "as.hclust", "as.dendrogram", "tidy",
  "augment", "glance", "animate.clustrust_animation"
)

# Valid results: one of each class, then some at the edges, and the parts that have a class.
odd_results <- function(X = odd_rows) {
  path <- function(X, ...) convex_clusterpath(X, sparse_weights(X, 3, 1), ...)
  usual <- every_result(X)
  gaps <- replace(X, 5, NA)
  edges <- list(
    path(X, c(0, 0.1)), path(X[, 1] * 1e300), path(X * 0), path(X * 1e-300),
    convex_clustering(X, sparse_weights(X, 3, 1), 2, 4),
    CARP(X[1:2, 1]), CARP(gaps, impute_func = function(gaps) X), CARP(X * 0), CBASS(X[1:2, 1:2]),
    fit_with_options("CARP", max_iter = 60), fit_with_options("CBASS", max_iter = 60),
    apcluster(negDistMat(X), maxits = 1), apcluster(matrix(0)), aggExCluster(matrix(0)),
    apcluster(function(x) negDistMat(x), X, details = TRUE), apclusterL(expSimMat(), X, 0.5, 2),
    affinity_propagation(X, affinity = "standardized_euclidean", n_clusters = 2),
    aggExCluster(x = usual$APResult), kmedians(1, 1), kmedians(X * 1e150, 2),
    kmedians(data.frame(X, a = c("a", "b")), 2, normalization = "min_max"),
    update(subcluster(find_clusters(X, k = 2), 1, 2), X[12:1, ]),
    find_clusters(1), find_clusters(dist(X)), find_clusters(odd_tables$sparse, k = 2),
    find_clusters(rbind(gaps[-1, ], NA), k = 3), find_clusters(X[, 1] * 1e300, k = 2),
    find_clusters(data.frame(X, a = c("a", "b"), id = 1:12), standardize = TRUE),
    find_clusters(data.frame(a = paste0("$", 2^(1:12)), b = paste0(1:12, ":00")), transform = "log")
  )
  parts <- list(
    sparse_weights(X, 3, 1), usual$CBASS$col_fusions, usual$CARP$weight_type,
    CARP(X, weights = matrix(1, nrow(X), nrow(X)))$weight_type
  )
  unname(c(usual, edges, parts, lapply(usual, summary)))
}

fit_with_options <- function(method, ...) {
  old <- clustRviz_options(...)
  on.exit(clustRviz_options(old))
  match.fun(method)(odd_rows, t = 1.5)
}

# `name` is as in `public_interface()`; `.keep` names arguments that are never replaced.
base_call <- function(name, ..., .f = name, .keep = NULL) {
  list(name = name, f = .f, args = list(...), keep = .keep)
}

function_calls <- function(results, X = odd_rows) {
  W <- sparse_weights(X, 3, 1)
  s <- negDistMat(X, r = 2)
  sparse <- as.SparseSimilarityMatrix(s)
  near <- negDistMat(r = 2)
  first <- function(class) Find(function(x) inherits(x, class), results)
  found <- find_clusters(X, k = 2)
  each <- function(names, ...) lapply(names, function(f) base_call(f, ...))
  options <- utils::modifyList(clustRviz_options(), list(max_iter = 300))
  c(
    each(c("negDistMat", "expSimMat", "linSimMat", "corSimMat", "linKernel"), x = X),
    each(c("apcluster", "aggExCluster"), s = near, x = X),
    each(c("apcluster", "aggExCluster", "preferenceRange", "as.SparseSimilarityMatrix"), s = s),
    each(c("apcluster", "preferenceRange", "as.DenseSimilarityMatrix"), s = sparse),
    each(c("CARP", "CBASS"), X = X, t = 1.5),
    each(c("convex_clustering", "convex_biclustering"), X = X, lambda_grid = c(1, 10)),
    each(c("get_cluster_labels", "get_cluster_centroids", "get_clustered_data"),
      x = first("CARP"), k = 2
    ),
    each(c("dense_rbf_kernel_weights", "clustRviz_logger_level", "clustRviz_reset_options")),
    list(
      base_call("sparse_rbf_kernel_weights", phi = 1, dist.method = "minkowski", p = 3),
      base_call("weight function", X = X, .f = sparse_rbf_kernel_weights()),
      base_call("sparse_weights", X = X, k = 3, phi = 1),
      base_call("clusterboot_method", method = kmedians, k = 2, nstart = 2),
      base_call("adaptive_weights", X = X), base_call("find_clusters", x = X),
      base_call("find_clusters", x = X, n_clusters = 2, distance = "cosine", standardize = TRUE),
      base_call("find_clusters", x = odd_tables$mixed_frame, distance = "correlation"),
      base_call("find_clusters", x = odd_tables$mixed_frame, weights = 1:12, transform = "log"),
      base_call("find_clusters", x = data.frame(lon = 1:12, lat = 0), distance = "haversine"),
      base_call("find_clusters", x = X, neighbours = t(apply(-s, 1, order))[, 1:5]),
      base_call("cluster_map", fit = found), base_call("exemplars", fit = found),
      base_call("subcluster", fit = found, cluster = 1, into = 2),
      base_call("convex_clusterpath", X = X, W = W),
      base_call("convex_clusterpath", X = X, W = dense_rbf_kernel_weights(), lambdas = 1:2),
      base_call("convex_clustering", X = X, W = W, target_low = 2, target_high = 4),
      base_call("apclusterK", s = s, K = 3), base_call("apclusterK", s = near, x = X, K = 3),
      base_call("apclusterL", s = s[, 1:4], sel = 1:4),
      base_call("apclusterL", s = near, x = X, frac = 0.5, sweeps = 2),
      base_call("aggExCluster", x = first("APResult")), base_call("apclusterDemo", l = 12),
      base_call("affinity_propagation", x = X, n_clusters = 2),
      base_call("affinity_propagation", x = X, seed_ratio = 0.5, affinity = "cosine"),
      base_call("affinity_propagation", x = X, n_clusters = 3, refine = TRUE),
      base_call("affinity_propagation", x = X, partitions = 2, affinity = "standardized_euclidean"),
      base_call("affinity_propagation", x = s, affinity = "precomputed"),
      base_call("kmedians", x = X, n_clusters = 2),
      base_call("kmedians", x = X, init = X[1:2, ], normalization = "min_max"),
      base_call("clusters", obj = first("kmedians")), base_call("similarity", x = first("ExClust")),
      base_call("cutree", tree = first("AggExResult"), k = 2, .keep = "tree"),
      base_call("heatmap", x = first("APResult"), .keep = "x"),
      base_call("concurrent_ap", args = c("-d", "0.9", "-p", "-5", "rows.tsv")),
      do.call(base_call, c("clustRviz_options", options)),
      do.call(base_call, c("options", "CARP", options, .f = fit_with_options))
    )
  )
}

# The arguments after the object: one list for each call to make.
method_arguments <- function(generic, x) {
  choice <- if (inherits(x, result_classes)) one_clustering(x)
  types <- list(
    cvxclust = c("path", "dendrogram"), CARP = c("dendrogram", "path", "heatmap"),
    CBASS = c("heatmap", "row.path", "col.dendrogram"), found_clusters = c("rows", "dendrogram")
  )[[class(x)[1]]]
  rows <- if (isS4(x)) odd_rows[seq_len(x@l), 1:2, drop = FALSE]
  is_found <- inherits(x, "found_clusters")
  likelihoods <- list(newdata = odd_rows, type = "probability", outliers = NA)
  has_labels <- generic == "get_cluster_labels"
  fields <- c("U", "cluster_membership", "D", "weights", "row_fusions", "row_weights", "D_col")
  switch(sub("^get_.*", "get", sub("^auto", "", generic)),
    plot = c(
      lapply(types, function(type) list(type = type)), if (is.null(types)) list(NULL),
      if (isS4(x)) list(stats::setNames(list(rows), if (generic == "plot") "y" else "data"))
    ),
    clusters = list(choice, NULL), augment = list(choice), tidy = list(NULL, choice),
    predict = list(c(list(newdata = odd_rows), choice), if (is_found) likelihoods),
    summary = list(NULL, if (is_found) list(data = odd_rows)),
    cutree = list(list(k = 1), list(h = if (isS4(x)) -2 else c(0.01, 0.05))),
    get = list(list(percent = 0.5), c(list(percent = 0.1), if (!has_labels) list(refit = FALSE))),
    "$" = lapply(c("cluster", "data", if (!isS4(x)) fields), list), "[" = list(list(i = 1)),
    "[[" = if (isS4(x)) list(list(i = 1)) else lapply(fields[c(1, 5, 6)], list),
    list(NULL)
  )
}

method_calls <- function(results) {
  s3 <- getNamespaceInfo("clustrust", "S3methods")
  s4 <- expand.grid(c("show", "length", "[", "[["), c("ExClust", "AggExResult"))
  methods <- rbind(matrix(as.character(s3[, 1:2]), ncol = 2), as.matrix(s4))
  calls <- Map(function(generic, class) {
    f <- if (generic == "autoplot") ggplot2::autoplot else generic
    name <- paste(generic, class, sep = ".")
    # Indexing a list is R's own, so only its object changes.
    keep <- if (generic == "$" || (generic == "[[" && !class %in% s4[[2]])) c("name", "i")
    # `sort()` checks this itself, before it finds a method.
    keep <- c(keep, if (generic == "sort") "decreasing")
    lapply(Filter(function(x) inherits(x, class), results), function(x) {
      lapply(method_arguments(generic, x), function(args) {
        list(name = name, f = f, args = c(list(x), args), keep = keep, is_method = TRUE)
      })
    })
  }, methods[, 1], methods[, 2])
  unlist(unlist(unname(calls), recursive = FALSE), recursive = FALSE)
}

base_calls <- function() {
  withr::local_seed(1)
  results <- suppressWarnings(suppressMessages(odd_results()))
  interface <- public_interface()
  lapply(c(function_calls(results), method_calls(results)), function(call) {
    own <- names(interface) == call$name | startsWith(names(interface), paste0(call$name, "."))
    is_s3_generic <- call$name %in% getNamespaceInfo("clustrust", "S3methods")[, 1]
    formals <- if (!is_s3_generic) unlist(lapply(interface[own], names), use.names = FALSE)
    if (isTRUE(call$is_method)) formals <- formals[-1]
    # `add.expr` is the user's own code.
    call$open <- setdiff(c(formals, names(call$args)), c("...", "", "add.expr", call$keep))
    call
  })
}

pick <- function(x) x[[sample.int(length(x), 1)]]

in_one_cell <- function(value) {
  function(x) {
    if (!is.atomic(x) || length(x) == 0 || is.factor(x)) {
      return(value)
    }
    replace(x, sample.int(length(x), 1), value)
  }
}

shape_damages <- list(
  removed = function(x) NULL,
  truncated = function(x) if (length(dim(x)) == 2 || is.vector(x)) utils::head(x, -1),
  narrowed = function(x) if (length(dim(x)) == 2) x[, -1, drop = FALSE] else list(),
  emptied = function(x) if (is.atomic(x) || is.list(x)) x[0],
  doubled = function(x) if (length(dim(x)) == 2) rbind(x, x) else c(x, x),
  reversed = function(x) if (is.atomic(x)) replace(x, seq_along(x), rev(x))
)

damages <- c(
  shape_damages,
  stripped = function(x) if (!isS4(x) && !is.function(x)) `attributes<-`(x, NULL),
  unnamed = function(x) if (is.atomic(x) || is.list(x)) unname(x),
  text = function(x) if (is.atomic(x) && !is.object(x)) `mode<-`(x, "character") else "a",
  listed = list, fun = function(x) identity, na = in_one_cell(NA), zero = in_one_cell(0L),
  negative = in_one_cell(-3L), large = in_one_cell(1000L), fraction = in_one_cell(1.5),
  huge = in_one_cell(1e308), infinite = in_one_cell(Inf)
)

# Damages one field or slot, at any depth. Returns the `value` and a `label`.
damage <- function(x) {
  fields <- if (isS4(x)) attributes(x)[names(attributes(x)) != "class"] else unclass(x)
  place <- sample.int(length(fields), 1)
  old <- fields[[place]]
  new <- if (is.list(old) && length(old) > 0 && stats::runif(1) < 0.8) {
    damage(old)
  } else {
    how <- pick(names(damages))
    list(value = damages[[how]](old), label = paste0(" ", how))
  }
  if (isS4(x)) {
    attr(x, names(fields)[place]) <- new$value
  } else {
    fields[[place]] <- new$value
    x <- `oldClass<-`(fields, oldClass(x))
  }
  list(value = x, label = paste0("$", names(fields)[place] %||% place, new$label))
}

is_damageable <- function(x) {
  inherits(x, c("ExClust", "AggExResult")) || (is.list(x) && is.object(x) && !is.data.frame(x))
}

# Changes one argument: damages it, leaves it out, or replaces it.
make_odd <- function(call) {
  objects <- which(vapply(call$args, is_damageable, TRUE))
  if (length(objects) > 0 && (length(call$open) == 0 || stats::runif(1) < 0.5)) {
    damaged <- damage(call$args[[objects[1]]])
    call$args[[objects[1]]] <- damaged$value
    call$changes <- c(call$changes, paste0("<", class(damaged$value)[1], ">", damaged$label))
    return(call)
  }
  replace_argument(call)
}

replace_argument <- function(call) {
  # The arguments that were given hold the data, so they are picked more often.
  given <- intersect(names(call$args), call$open)
  name <- pick(c(if (length(given) == 0 || stats::runif(1) < 0.6) call$open, given))
  is_table <- length(dim(call$args[[name]])) == 2 || grepl("^(W|y|data|init)$|weights$", name)
  values <- if (stats::runif(1) < if (is_table) 0.8 else 0.1) odd_tables else odd_scalars
  labels <- setdiff(names(values), if (name %in% work_counts) c("many", "huge"))
  label <- pick(c(labels, rep("left_out", 2 * (name %in% given))))
  call$args[name] <- if (label != "left_out") values[label]
  call$changes <- c(call$changes, paste(name, "=", label))
  call
}

odd_call <- function(calls, seed) {
  withr::local_seed(seed)
  # Methods have many more base calls, so the name is drawn first.
  names <- vapply(calls, `[[`, "", "name")
  is_method <- vapply(calls, function(call) isTRUE(call$is_method), TRUE)
  can_change <- is_method | lengths(lapply(calls, `[[`, "open")) > 0
  name <- pick(unique(names[can_change & is_method == (stats::runif(1) < 0.65)]))
  call <- make_odd(pick(calls[names == name]))
  if (length(call$open) > 0 && stats::runif(1) < 0.3) make_odd(call) else call
}

# Stops if a value is not what its class promises.
check_odd_value <- function(value, call) {
  if (inherits(value, "gganim")) {
    return()
  }
  if (inherits(value, "ggplot")) {
    ggplot2::ggplot_build(value)
  } else if (inherits(value, "hclust")) {
    n <- length(value$order)
    stopifnot(setequal(value$merge, c(-seq_len(n), seq_len(n - 2))), setequal(value$order, 1:n))
  } else if (inherits(value, result_classes)) {
    # Printing and plotting hand back the object that they were given.
    if (!identical(value, call$args[[1]])) check_odd_fit(value, call)
  } else if (grepl("^(clusters|predict|cutree)", call$name)) {
    lowest <- if (is.null(call$args[["outliers"]])) 1 else 0
    lowest <- if (identical(call$args[["type"]], "probability")) 0 else lowest
    stopifnot(is.numeric(value), value >= lowest | is.na(value))
  }
}

numbers_of <- function(fit, labels) {
  if (inherits(fit, "found_clusters")) found_numbers(fit) else seq_len(max(labels))
}

check_odd_fit <- function(fit, call) {
  labels <- on_one_clustering(clusters, fit)
  is_empty <- inherits(fit, "ExClust") && length(fit) == 0
  takes_x <- call$name %in% c("kmedians", "apcluster", "find_clusters")
  data <- call$args[["X"]] %||% if (takes_x) call$args[["x"]]
  placed <- if (inherits(fit, "found_clusters")) stats::na.omit(labels) else labels
  stopifnot(
    is.integer(labels), length(labels) == glance(fit)$nobs,
    is.null(dim(data)) || length(labels) == nrow(data),
    if (is_empty) all(is.na(labels)) else setequal(placed, numbers_of(fit, placed))
  )
  has_tree <- inherits(fit, c("cvxclust", "CARP", "CBASS", "AggExResult"))
  is_whole <- has_tree && glance(fit)$n_clusters == 1 && nrow(tidy(fit)) > 1
  if ((is_whole || inherits(fit, "found_clusters")) && length(labels) > 1) {
    check_odd_value(as.hclust(fit), call)
  }
}

has_damage <- function(call) any(grepl("^<", call$changes))

# Damage excuses any error, but a fit of `find_clusters()` checks all that it reads.
is_excused <- function(problem, call, returned) {
  is_found <- any(startsWith(paste(call$changes), "<found_clusters>"))
  has_damage(call) && (returned || inherits(problem, "clustrust_error") || !is_found)
}

# Our own error is a proper refusal, unless it is about what was returned or blames a sound object.
judge_problem <- function(problem, call, returned) {
  text <- substr(gsub("\\s+", " ", encodeString(conditionMessage(problem))), 1, 120)
  is_grave <- inherits(problem, "clustrust_error_internal") || grepl("time limit|panick", text)
  is_proper <- inherits(problem, "clustrust_error") && !returned && !grepl("is damaged", text)
  if (!is_grave && (is_proper || is_excused(problem, call, returned))) {
    return("refused")
  }
  where <- deparse(conditionCall(problem)[[1]], nlines = 1)
  paste0(if (returned) "Invalid value, ", class(problem)[1], " in ", where, ": ", text)
}

# Makes one call. Returns "valid", "refused", or what went wrong.
outcome_of <- function(call, seconds = 20) {
  level <- clustRviz_logger_level()
  options <- clustRviz_options()
  withr::defer({
    setTimeLimit()
    clustRviz_logger_level(level)
    clustRviz_options(options)
  })
  withr::local_pdf(NULL)
  withr::local_output_sink(nullfile())
  withr::local_seed(1)
  setTimeLimit(elapsed = seconds, transient = TRUE)
  returned <- FALSE
  report <- function(problem) judge_problem(problem, call, returned)
  # A call on a damaged result runs on past R's warnings, as it would in a script.
  harmless <- if (has_damage(call)) "warning" else "clustrust_warning"
  tryCatch(
    suppressMessages(suppressWarnings(classes = harmless, {
      # Values are passed as variables, as they are in a script.
      values <- stats::setNames(call$args, sprintf("argument%d", seq_along(call$args)))
      names <- stats::setNames(lapply(names(values), as.name), names(call$args))
      if (identical(call$f, "$")) names[[2]] <- values[[2]]
      value <- do.call(call$f, names, envir = list2env(values, parent = globalenv()))
      returned <- TRUE
      check_odd_value(value, call)
      "valid"
    })),
    error = report, warning = report
  )
}

# An empty folder with the file that the command reads, and a cap on what one call may allocate.
local_odd_setting <- function(frame = parent.frame()) {
  withr::local_dir(withr::local_tempdir(.local_envir = frame), .local_envir = frame)
  withr::local_options(clustrust.memory = 1e9, rlang_interactive = FALSE, .local_envir = frame)
  utils::write.table(odd_rows, "rows.tsv", sep = "\t", row.names = FALSE, col.names = FALSE)
}

# A row for each seed, with its `call` in words and its `outcome`.
run_odd_calls <- function(seeds, calls = base_calls()) {
  local_odd_setting()
  rows <- lapply(seeds, function(seed) {
    call <- odd_call(calls, seed)
    c(paste0(call$name, "(", toString(call$changes), ")"), outcome_of(call))
  })
  data.frame(seed = seeds, call = vapply(rows, `[`, "", 1), outcome = vapply(rows, `[`, "", 2))
}

odd_faults <- function(runs) {
  faults <- runs[!runs$outcome %in% c("valid", "refused"), ]
  faults <- faults[!duplicated(gsub("[0-9]+", "", faults$outcome)), ]
  sprintf("Seed %d: %s\n  %s", faults$seed, faults$call, faults$outcome)
}
