.onLoad <- function(libname, pkgname) {
  remember_ap_classes()
  watch_mlr3()
}

.onUnload <- function(libpath) {
  unwatch_mlr3()
}
