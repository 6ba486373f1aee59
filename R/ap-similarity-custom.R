# apcluster hands a similarity function the numeric columns of a data frame, as a matrix. A function
# can also be written for the frame itself, so the frame is tried first.

#' A task with the user's own function
#' @inheritParams similarity_task
#' @return Environment with the fields of a task. Its `data` and `recipe` are final once it has made
#'   a source, which shows whether the function takes a frame or a matrix.
#' @noRd
custom_task <- function(s, x, arguments, call) {
  # The function would read the bits of an `integer64` as doubles.
  if (any(vapply(if (is.data.frame(x)) x else list(x), inherits, TRUE, "integer64"))) {
    x <- plain_numbers(x)
  }
  task <- new.env(parent = emptyenv())
  task$n <- if (length(dim(x)) == 2) nrow(x) else length(x)
  source_from <- function(input, sel) {
    what <- "The result of the similarity function"
    source <- matrix_source(call_similarity(s, input, sel, arguments), sel, what, call)
    if (source$n != task$n) {
      stop_clustrust(
        what, " has ", count_of(source$n, "row"), ", but `x` has ", format_count(task$n), ".",
        call = call
      )
    }
    source
  }
  settle <- function(input) {
    task$source <- function(sel = NULL, whole = TRUE) source_from(input, sel)
    task$recipe <- list(similarity = s, arguments = arguments, as_frame = is.data.frame(input))
    task$data <- tryCatch(
      as_data_matrix(input, allow_missing = TRUE),
      clustrust_error = function(error) NULL
    )
  }
  task$source <- function(sel = NULL, whole = TRUE) {
    found <- frame_or_matrix(x, function(input) source_from(input, sel), call)
    settle(found$input)
    found$source
  }
  task
}

#' Makes a source from the data as it is, or else from a frame's numeric columns as a matrix
#' @param x The user's data.
#' @param source_from Function from data to a source.
#' @inheritParams shared_arguments
#' @return List of the `source`, and the `input` that gave it.
#' @noRd
frame_or_matrix <- function(x, source_from, call) {
  numeric <- if (is.data.frame(x)) vapply(x, is.numeric, TRUE)
  first <- if (any(numeric)) capture_conditions(source_from(x)) else list(value = source_from(x))
  # Text among the numbers can turn every similarity into `NA` without an error.
  is_mixed <- any(numeric) && !all(numeric)
  if (is.null(first$error) && !(is_mixed && is_all_missing(first$value))) {
    lapply(first$signals, rlang::cnd_signal)
    if (!all(numeric)) {
      warn_clustrust(
        "The similarity function was given columns that are not numeric, which apcluster would ",
        "have left out: ", format_some(paste0("`", names(x)[!numeric], "`")), ".",
        hint = "If it should not use them, drop them from `x`."
      )
    }
    return(list(source = first$value, input = x))
  }
  input <- as_numeric_matrix(without_text_columns(x), "x", call)
  source <- withCallingHandlers(source_from(input), error = function(error) {
    stop_for_both_forms(first$error, error, call)
  })
  list(source = source, input = input)
}

#' Runs code, and keeps its conditions from the user, since its result may be thrown away
#' @param code Code.
#' @return List of its `value` or `error`, and `signals`: its warnings and messages.
#' @noRd
capture_conditions <- function(code) {
  signals <- list()
  hold <- function(signal) {
    signals <<- c(signals, list(signal))
    rlang::cnd_muffle(signal)
  }
  outcome <- tryCatch(
    list(value = withCallingHandlers(code, warning = hold, message = hold)),
    error = function(error) list(error = error)
  )
  c(outcome, list(signals = signals))
}

#' Whether a source is dense, and has nothing but `NA` off its diagonal
#' @param source List from `matrix_source()`.
#' @noRd
is_all_missing <- function(source) {
  s <- source$values
  !is.null(s) && all(is.na(s[-1, 1])) && sum(!is.na(s)) <= ncol(s)
}

#' Reports both errors of a function that failed on the frame and on the matrix, if they differ
#' @param on_frame,on_matrix Conditions. The first is `NULL` if there was none.
#' @inheritParams shared_arguments
#' @noRd
stop_for_both_forms <- function(on_frame, on_matrix, call) {
  if (!is.null(on_frame) && !identical(conditionMessage(on_frame), conditionMessage(on_matrix))) {
    stop_clustrust(
      "The similarity function failed on the data frame, and on its numeric columns as a matrix.",
      hint = c(
        paste("On the frame:", conditionMessage(on_frame)),
        paste("On the matrix:", conditionMessage(on_matrix))
      ),
      call = call
    )
  }
}

#' Calls the user's function, without pasting the data into the call that an error would show
#' @param s Function.
#' @param x Its data.
#' @param sel Row numbers or `NULL`.
#' @param arguments List.
#' @noRd
call_similarity <- function(s, x, sel, arguments) {
  call_with <- function(by_name) {
    data <- c(if (by_name) alist(x = x) else alist(x), if (!is.null(sel)) alist(sel = sel))
    forward <- function(...) eval(as.call(c(quote(s), data, quote(...))))
    do.call(forward, arguments, quote = TRUE)
  }
  # A function of only `...` passes the data on to another, which may need its name or refuse it.
  if (identical(names(formals(s)), "...")) {
    return(tryCatch(call_with(TRUE), error = function(error) call_with(FALSE)))
  }
  call_with(takes_data_by_name(s))
}

#' Whether a function's argument `x` is its data, as in apcluster, wherever it stands
#' @param s Function.
#' @noRd
takes_data_by_name <- function(s) {
  is_required <- vapply(formals(args(s) %||% identity), rlang::is_missing, TRUE)
  # In `function(data, x = 2)`, the data comes first.
  "x" %in% names(is_required) && (is_required[["x"]] || !is_required[[1]])
}
