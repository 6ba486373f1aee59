# Measures how time and memory grow with the rows, columns and clusters.
# A run of every row draws docs/scaling.png.
# Usage: Rscript bench/growth.R [ROW ...]
# A row is a name such as G-find50-1e5, or the start of several.
source("bench/workloads.R")
source("bench/peers.R")
library(ggplot2)

asked <- commandArgs(trailingOnly = TRUE)
is_asked <- function(row) length(asked) == 0 || any(startsWith(row, asked))
is_base <- growth_rows$is_base
chosen <- vapply(growth_rows$row, is_asked, TRUE) & !is_base
if (!any(chosen)) {
  stop("No such row. There are: ", toString(growth_rows$row[!is_base]), call. = FALSE)
}
figures <- growth_rows[chosen | (is_base & growth_rows$method %in% growth_rows$method[chosen]), ]
figures$method <- vapply(growth_methods[figures$method], `[[`, "", "title")

print_machine()
results <- lapply(figures$row, measure, package = "clustrust")
failed <- lengths(results) == 0
results[failed] <- list(list(seconds = NA_real_, peak_mb = NA_real_))
if (any(failed)) cat("Did not finish:", figures$row[failed], "\n")

by_method <- function(values, change) ave(values, figures$method, FUN = change)
figures$ms <- 1000 * vapply(results, `[[`, 0, "seconds")
figures$mb <- by_method(vapply(results, `[[`, 0, "peak_mb"), function(x) x - x[1])
figures <- figures[!figures$is_base, ]
step <- function(values) by_method(values, function(x) c(NA, x[-1] / head(x, -1)))
growth <- function(values) ifelse(step(figures$n) == 10, step(values), NA)
cat("Times are for all of find_clusters() and of partitions, and for one iteration of the rest.\n")
cat("`time` and `memory` are the factors for ten times the size: the goals are 15 and 12.\n")
factors <- data.frame(time = growth(figures$ms), memory = growth(figures$mb))
print(cbind(figures[c("row", "ms", "mb")], factors), digits = 3, row.names = FALSE)
if (any(failed) || !all(chosen | is_base)) quit(status = as.integer(any(failed)))

figures <- figures[figures$along == "rows", ]
panels <- rbind(
  cbind(figures, measure = "Milliseconds: the call, or one iteration", value = figures$ms),
  cbind(figures, measure = "Peak memory, MB", value = figures$mb)
)
plain <- function(x) prettyNum(x, big.mark = ",", scientific = FALSE)
picture <- ggplot(panels, aes(n, value, colour = method, shape = method)) +
  geom_line() +
  geom_point(size = 2) +
  facet_wrap(~measure, scales = "free_y") +
  scale_x_log10("Rows", breaks = growth_sizes$rows, labels = plain, expand = expansion(0.1)) +
  scale_y_log10(NULL, labels = plain) +
  scale_colour_brewer(palette = "Dark2") +
  scale_shape_manual(values = c(15:18, 0:2)) +
  theme_minimal() +
  theme(legend.position = "bottom", legend.title = element_blank())
ggsave("docs/scaling.png", picture, width = 8, height = 3.8, dpi = 100, bg = "white")
