# Measures how time and memory grow with the rows, and draws docs/scaling.png.
source("bench/workloads.R")
source("bench/peers.R")
library(ggplot2)

print_machine()
results <- lapply(growth_rows$row, measure, package = "clustrust")
figures <- growth_rows[c("method", "n")]
figures$ms <- 1000 * vapply(results, `[[`, 0, "seconds")
# The smallest run shows what R and the packages take by themselves.
figures$mb <- ave(vapply(results, `[[`, 0, "peak_mb"), figures$method, FUN = function(x) x - x[1])
figures <- figures[figures$n > growth_sizes[1], ]
growth <- function(values) ave(values, figures$method, FUN = function(x) c(NA, x[-1] / head(x, -1)))
print(cbind(figures, time = growth(figures$ms), memory = growth(figures$mb)), digits = 3)

panels <- rbind(
  cbind(figures, measure = "Milliseconds for an iteration", value = figures$ms),
  cbind(figures, measure = "Peak memory, MB", value = figures$mb)
)
plain <- function(x) prettyNum(x, big.mark = ",", scientific = FALSE)
picture <- ggplot(panels, aes(n, value, colour = method, shape = method)) +
  geom_line() +
  geom_point(size = 2) +
  facet_wrap(~measure, scales = "free_y") +
  scale_x_log10("Rows", breaks = growth_sizes, labels = plain, expand = expansion(0.1)) +
  scale_y_log10(NULL, labels = plain) +
  scale_colour_brewer(palette = "Dark2") +
  theme_minimal() +
  theme(legend.position = "bottom", legend.title = element_blank())
ggsave("docs/scaling.png", picture, width = 8, height = 3.8, dpi = 100, bg = "white")
