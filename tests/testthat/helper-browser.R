# Drives headless Chromium through ChromeDriver's WebDriver interface, on this machine only.

# Returns a function that sends one command to a new browser session.
local_browser <- function(frame = parent.frame()) {
  testthat::skip_on_cran()
  for (name in c("callr", "curl", "htmlwidgets", "jsonlite")) testthat::skip_if_not_installed(name)
  programs <- Sys.which(c("chromium", "chromium-browser", "google-chrome"))
  found <- any(nzchar(programs)) && nzchar(Sys.which("chromedriver"))
  testthat::skip_if_not(found, "Chromium and ChromeDriver are not on the PATH")
  # Chromium leaves folders behind, so they go where R will remove them.
  driver <- callr::process$new(
    "chromedriver", "--port=0",
    stdout = "|", env = c("current", TMPDIR = tempdir()), cleanup_tree = TRUE
  )
  withr::defer(driver$kill_tree(), frame)
  output <- ""
  wait_until(grepl("successfully on port \\d+\\.", output <- paste0(output, driver$read_output())))
  port <- sub(".*successfully on port (\\d+).*", "\\1", output)
  send <- function(path, body = NULL, method = if (is.null(body)) "GET" else "POST") {
    handle <- curl::new_handle(customrequest = method, noproxy = "*", timeout = 90)
    if (!is.null(body)) {
      curl::handle_setopt(handle, postfields = jsonlite::toJSON(body, auto_unbox = TRUE))
    }
    reply <- curl::curl_fetch_memory(paste0("http://127.0.0.1:", port, "/session", path), handle)
    text <- rawToChar(reply$content)
    Encoding(text) <- "UTF-8"
    # A reader does not see the spaces of no width that keep labels from being markup.
    value <- jsonlite::fromJSON(gsub("\u200b", "", text))$value
    if (reply$status_code != 200) stop(value$message)
    value
  }
  flags <- c(
    "--headless", "--window-size=1000,800", "--no-first-run", "--disable-quic", "--disable-sync",
    "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage",
    # No name resolves, so a page that needs the network logs an error.
    "--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server",
    # WebGL without a graphics card.
    "--use-angle=swiftshader", "--enable-unsafe-swiftshader",
    if (Sys.info()[["effective_user"]] == "root") "--no-sandbox"
  )
  session <- send("", list(capabilities = list(alwaysMatch = list(
    "goog:chromeOptions" = list(binary = programs[nzchar(programs)][[1]], args = flags),
    "goog:loggingPrefs" = list(browser = "SEVERE")
  ))))$sessionId
  withr::defer(send(paste0("/", session), method = "DELETE"), frame)
  function(path, body = NULL) send(paste0("/", session, "/", path), body)
}

wait_until <- function(condition) {
  condition <- rlang::enquo(condition)
  deadline <- Sys.time() + 20
  while (Sys.time() < deadline) {
    if (isTRUE(eval(rlang::quo_get_expr(condition), rlang::quo_get_env(condition)))) {
      return(invisible(TRUE))
    }
    Sys.sleep(0.1)
  }
  stop("Gave up waiting for ", rlang::as_label(condition))
}

# In `script`, `plot` is the widget's element.
run_script <- function(browser, script) {
  script <- paste("var plot = document.querySelector('.js-plotly-plot');", script)
  browser("execute/sync", list(script = script, args = list()))
}

open_widget <- function(browser, widget) {
  file <- file.path(withr::local_tempdir(), "widget.html")
  htmlwidgets::saveWidget(widget, file, selfcontained = FALSE)
  browser("url", list(url = paste0("file://", file)))
  wait_until(run_script(browser, "return !!(plot && plot._fullLayout && plot.calcdata)"))
}

console_errors <- function(browser) {
  as.character(browser("se/log", list(type = "browser"))$message)
}

move_pointer <- function(browser, at, click = FALSE) {
  steps <- list(list(type = "pointerMove", x = round(at[1]), y = round(at[2]), duration = 0))
  if (click) {
    steps <- c(steps, lapply(c("pointerDown", "pointerUp"), function(x) list(type = x, button = 0)))
  }
  browser("actions", list(actions = list(list(type = "pointer", id = "mouse", actions = steps))))
}

# Clicks an element, at a share of its width.
click_on <- function(browser, selector, along = 0.5) {
  move_pointer(browser, click = TRUE, run_script(browser, sprintf(
    "var box = plot.querySelector('%s').getBoundingClientRect();
     return [box.left + %f * box.width, box.top + box.height / 2]", selector, along
  )))
}

# The text that appears when the pointer rests on a point of the axes.
hover_text <- function(browser, x, y) {
  at <- run_script(browser, sprintf(
    "var box = plot.getBoundingClientRect(), x = plot._fullLayout.xaxis, y = plot._fullLayout.yaxis;
     var size = plot._fullLayout._size;
     var share = (v, a) => (v - a.range[0]) / (a.range[1] - a.range[0]);
     var up = y.domain[0] + share(%f, y) * (y.domain[1] - y.domain[0]);
     return [box.left + size.l + share(%f, x) * size.w, box.top + size.t + (1 - up) * size.h]", y, x
  ))
  read <- "return Array.from(plot.querySelectorAll('.hovertext'), e => e.textContent).join()"
  wait_until({
    move_pointer(browser, at + 1)
    move_pointer(browser, at)
    nzchar(run_script(browser, read))
  })
  run_script(browser, read)
}

# The drawing without its controls.
drawn_picture <- function(browser) {
  run_script(browser, "return plot.querySelector('.cartesianlayer').innerHTML")
}
